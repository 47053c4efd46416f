package dev.stepworker.api;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class NotifyTest {
  @Test
  void offRefusesValuesThatItWouldIgnore() {
    List<UnaryOperator<Notify>> changes =
        List.of(
            notify -> notify.on("failed"),
            notify -> notify.afterFailures(2),
            notify -> notify.mail(List.of("ops@example.com")),
            notify -> notify.webhook("https://example.com/hook"),
            notify -> notify.run("true"));
    for (UnaryOperator<Notify> change : changes) {
      assertThatThrownBy(() -> change.apply(Notify.off()))
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining("Notify.inherited()");
    }
  }
}
