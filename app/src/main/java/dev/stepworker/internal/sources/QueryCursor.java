package dev.stepworker.internal.sources;

import dev.stepworker.api.Cursor;
import dev.stepworker.api.Job;
import dev.stepworker.api.Source;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.steps.StepContext;
import dev.stepworker.internal.store.user.QueryPager;
import dev.stepworker.internal.value.Json;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The rows of a SQL loop. */
record QueryCursor(Source.Query query) implements Cursor {
  @Override
  public List<Entry> after(Job job, @Nullable String position) throws Exception {
    return pager((StepContext) job).after(position);
  }

  @Override
  public OptionalLong count(Job job) throws Exception {
    return OptionalLong.of(pager((StepContext) job).count());
  }

  private QueryPager pager(StepContext call) throws Exception {
    return new QueryPager(
        Databases.named(Templates.text(query.database(), call.scope()), call),
        query.query(),
        query.key(),
        Json.object(Templates.expand(Json.plain(query.params()), call.scopeWithSecrets())));
  }
}
