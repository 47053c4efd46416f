package dev.stepworker.internal.engine.match;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewEvent;
import dev.stepworker.model.RuleVerdict;
import dev.stepworker.support.EngineTestBase;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class SlowConditionTest extends EngineTestBase {
  private long emit(int elements) {
    return worker()
        .emit(NewEvent.of("e").with("l", LongStream.range(0, elements).boxed().toList()));
  }

  private RuleVerdict verdict(long event) {
    return worker().events().get(event).verdicts().get(0);
  }

  @Test
  void nestedMacrosAreStoppedAndTheirRuleMakesWay() throws Exception {
    write("events/e.yaml", "fields: {l: json}");
    write(
        "rules/slow.yaml",
        """
        on: e
        if: event.l.exists(a, event.l.exists(b, event.l.exists(c, a + b + c < 0))) || true
        then: [{uses: log, with: {message: hi}}]
        """);
    List<Long> large = List.of(emit(1000), emit(1000));
    long small = emit(1);
    tick();
    assertThat(large).allSatisfy(id -> assertThat(verdict(id).error()).contains("limit of 3s"));
    assertThat(verdict(small).error()).contains("put off");
    assertThat(column("select attempts from misfires order by event_id"))
        .containsExactly("1", "1", "0");
  }
}
