package dev.stepworker.web.http;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.Step;
import dev.stepworker.web.PageTestBase;
import java.io.IOException;
import java.sql.SQLException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("one-database")
class DownloadTest extends PageTestBase {
  @Test
  void oneThatFailsDoesNotEndAsIfItWereWhole() throws SQLException {
    define("w", Step.instant("a", job -> job.log("a line")));
    worker().run(enqueue("w"));
    page("/jobs/1/log.txt");
    sql("alter table logs rename to elsewhere");
    assertThatThrownBy(() -> get("/jobs/1/log.txt")).hasCauseInstanceOf(IOException.class);
  }
}
