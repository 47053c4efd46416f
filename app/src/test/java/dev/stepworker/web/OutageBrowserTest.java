package dev.stepworker.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;

class OutageBrowserTest extends BrowserTestBase {
  @Override
  protected boolean usesPostgres() {
    return true;
  }

  @Test
  void anOutageShowsAsANoticeAndThePageRecoversByItself() throws SQLException {
    write(
        "workflows/w.yaml",
        "inputs: {word: string}\nsteps: [{name: a, uses: log, with: {message: hi}}]");
    long id = enqueue(NewJob.of("w").with("word", "x"));
    allowNotice("The database is not answering", "Cannot reach the database");
    visit("/jobs/" + id);
    allowConnections(false);
    see("#outage", "The database is not answering");
    assertThat(api("GET", "/api/jobs", "").status()).isEqualTo(503);
    Reply form = post("/workflows/w", "input-word=typed");
    assertThat(form.status()).isEqualTo(503);
    assertThat(form.body()).contains("value=\"typed\"");
    visit("/jobs/" + id);
    see("comes back by itself");
    allowConnections(true);
    see("#state", "Pending");
    tick();
    see("#state", "Done");
  }
}
