package dev.stepworker.internal.actions;

import dev.stepworker.api.Action;
import dev.stepworker.internal.actions.http.HttpAction;
import dev.stepworker.internal.actions.mail.MailAction;
import dev.stepworker.internal.sources.SqlAction;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The actions that every home has. */
public final class BuiltInActions {
  private static final List<Action> ALL =
      Stream.concat(
              Stream.of(
                  new SetAction(),
                  new LogAction(),
                  new AbortAction(),
                  new EnqueueAction(),
                  new EmitAction(),
                  new HttpAction(),
                  new MailAction(),
                  new SqlAction()),
              RecordAction.ALL.stream())
          .toList();

  private BuiltInActions() {}

  public static Optional<Action> named(String name) {
    return ALL.stream().filter(action -> action.name().equals(name)).findFirst();
  }

  public static List<String> names() {
    return ALL.stream().map(Action::name).toList();
  }
}
