package dev.stepworker.cli.log;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.Logger;

class LogFileTest {
  @TempDir Path home;

  @AfterEach
  void leaveNoMask() {
    LogFile.use(home, text -> text);
  }

  @Test
  void aStackTraceIsKeptPrivateAndMasked() throws IOException {
    LogFile.use(home, text -> text.replace("hunter2", "***"));
    Logger logger = new LazyLogging().getLogger("test");
    logger.debug("noise");
    assertThat(home.resolve("state")).doesNotExist();
    Thread.currentThread().interrupt();
    logger.error("job {} broke", 7, new IllegalStateException("password hunter2"));
    assertThat(Thread.interrupted()).isTrue();
    Path log = home.resolve("state/worker.log");
    assertThat(log)
        .content()
        .contains("job 7 broke", "password ***", "\tat ")
        .doesNotContain("hunter2");
    assertThat(Files.getPosixFilePermissions(log))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
  }

  @Test
  void theLogStopsGrowingAndKeepsTheLatestEntries() throws IOException {
    LogFile.use(home, text -> text);
    for (int i = 0; i < 100; i++) {
      LogFile.append("entry " + i + " " + "x".repeat(50_000));
    }
    try (Stream<Path> files = Files.list(home.resolve("state"))) {
      assertThat(files)
          .hasSize(2)
          .allSatisfy(file -> assertThat(Files.size(file)).isLessThanOrEqualTo(LogFile.MAX_BYTES));
    }
    assertThat(home.resolve("state/worker.log")).content().contains("entry 99 ");
    assertThat(home.resolve("state/worker.log.1")).content().contains("entry 70 ");
  }
}
