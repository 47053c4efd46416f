package dev.stepworker.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.support.ProcessHome;
import dev.stepworker.support.ProcessHome.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LauncherIT {
  @RegisterExtension final ProcessHome home = new ProcessHome();

  @Test
  void worksThroughALinkWithNoEnvironmentAndNoTempFolder() throws IOException {
    Files.createSymbolicLink(home.dir().resolve("a link"), ProcessHome.LAUNCHER);
    Result result =
        home.shell(
                """
                cd "$WORKER_HOME"
                ln -s "a link" worker
                env -i WORKER_JAVA="$JAVA_HOME/bin/java" WORKER_JAVA_OPTS=-Djava.io.tmpdir=/dev ./worker --home . status
                env -i WORKER_JAVA="$JAVA_HOME/bin/java" ./worker --home . cron print
                """)
            .finish();
    assertThat(result.err()).isEmpty();
    assertThat(result.out()).contains("No jobs yet", ProcessHome.LAUNCHER.toRealPath().toString());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "LANG=",
        "LC_ALL=C",
        "LANG=de_DE.ISO-8859-1",
        "LANG=xx_XX.UTF-8",
        "LANG=C.UTF-8 LC_TIME=xx_XX"
      })
  void namesAreUtf8InAnyLocale(String locale) {
    Result result =
        home.shell(
                locale
                    + " \"$0\" init --home \"$WORKER_HOME/é日本\" && test -f"
                    + " \"$WORKER_HOME/é日本/worker.yaml\"")
            .finish();
    assertThat(result.code()).as(result.err()).isZero();
    assertThat(result.out()).contains("é日本");
  }

  @Test
  void initRecordsThePathUnchanged() {
    home.env().put("PATH", "/opt/my-tools");
    home.call("init");
    assertThat(home.lines("worker.yaml"))
        .anyMatch(line -> line.matches("\\s*PATH: ['\"]?/opt/my-tools['\"]?"));
  }

  @Test
  void aWrongJavaIsNamed() {
    home.env().put("WORKER_JAVA", "/no/such/java");
    assertThat(home.expect(1, "status").err()).contains("WORKER_JAVA", "/no/such/java");
  }

  @Test
  void anOldJavaHomeIsPassedOver() throws IOException {
    Path java = home.write("jdk/bin/java", "#!/bin/sh\nexit 9\n");
    Files.setPosixFilePermissions(java, PosixFilePermissions.fromString("rwx------"));
    home.write("jdk/release", "JAVA_VERSION=\"1.8.0_402\"\n");
    home.env().put("PATH", home.env().get("JAVA_HOME") + "/bin");
    home.env().put("JAVA_HOME", home.dir().resolve("jdk").toString());
    assertThat(home.call("--version").out()).startsWith("worker 0.");
  }

  @Test
  void startsFromTheClassArchiveAndAlsoWithout() {
    home.env().put("WORKER_JAVA_OPTS", "-Xshare:on -Xlog:class+load:stdout");
    assertThat(home.tick().out()).contains("dev.stepworker.Worker source: shared objects file");
    home.env().put("WORKER_JAVA_OPTS", "-Xshare:off -XX:+UseParallelGC");
    assertThat(home.tick()).isEqualTo(new Result(0, "", ""));
  }

  @Test
  void anIdleTickStartsNothingThatItDoesNotNeed() {
    home.tick();
    home.env().put("WORKER_JAVA_OPTS", "-Xlog:class+load:stdout");
    assertThat(home.tick().out())
        .contains("RunNextCommand")
        .doesNotContain("ch.qos.logback", "dev.cel.", "RootCommand", "jdk.jfr.EventType");
  }
}
