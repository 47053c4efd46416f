package dev.stepworker.web.rule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.web.PageTestBase;
import java.sql.SQLException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("one-database")
class RuleOutageTest extends PageTestBase {
  @Override
  protected boolean usesPostgres() {
    return true;
  }

  @Test
  void aDraftOutlivesAnOutage() throws SQLException {
    ShopHome.FILES.forEach(this::write);
    worker().rules().save("kept", ShopHome.LOGGING);
    EditorForm form = new EditorForm(this, "?rule=kept").type("1/message", "typed");

    allowConnections(false);
    assertThat(form.press("save").reply.status()).isEqualTo(503);
    assertThat(form.text()).contains("The database is not answering");
    assertThat(form.value("1/message")).isEqualTo("typed");

    allowConnections(true);
    form.save();
    assertThat(page("/rules/kept")).contains("typed");
  }
}
