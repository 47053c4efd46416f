package dev.stepworker.packaging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.stepworker.support.ProcessHome;
import dev.stepworker.support.ProcessHome.Result;
import dev.stepworker.support.ProcessHome.Running;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The launcher under other crons, as process 1, and with Java's own option variables. */
class SurroundingsIT {
  private static final String UNSHARE = "unshare --map-root-user --pid --fork --mount-proc ";
  private static final String WAITING =
      """
      steps:
        - name: wait
          run: echo began >> trace; until test -e go || ! test -e trace; do sleep 0.05; done; exit 3
          retry: {max-attempts: 1}
      """;

  @RegisterExtension final ProcessHome home = new ProcessHome();

  @ParameterizedTest
  @CsvSource({
    "JAVA_TOOL_OPTIONS, -XX:+UseG1GC",
    "JDK_JAVA_OPTIONS, -Xmx64m -XX:+UseParallelGC",
    "_JAVA_OPTIONS, \"-XX:+UseG1GC\"",
    "JAVA_TOOL_OPTIONS, -Xmx14m",
    "WORKER_JAVA_OPTS, -Xmx14m"
  })
  void aTickStartsAndIsSilentWithJavasOwnVariables(String name, String options) {
    home.env().put(name, options);
    assertThat(home.tick()).isEqualTo(new Result(0, "", ""));
  }

  @Test
  void javasOwnVariablesKeepTheirOrderAndQuotes() {
    home.env().put("JAVA_TOOL_OPTIONS", "-Dt.a='$(one) two' -Dt.b=tool");
    home.env().put("JDK_JAVA_OPTIONS", "-Dt.b=jdk -Dt.c=jdk");
    home.env().put("WORKER_JAVA_OPTS", "-XshowSettings:properties -Dt.c=worker -Dt.d=worker");
    home.env().put("_JAVA_OPTIONS", "-Dt.d=last");
    assertThat(home.call("--version").err())
        .contains("t.a = $(one) two", "t.b = jdk", "t.c = worker", "t.d = last")
        .doesNotContain("Picked up");
  }

  @Test
  void optionsThatOnlyJavaCanReadStillHold() {
    home.env().put("JDK_JAVA_OPTIONS", "'@" + home.write("options", "-XX:+UseG1GC -Dt.b=2") + "'");
    home.env().put("JAVA_TOOL_OPTIONS", "-Dt.a=a#'\\n' -Dt.b=1");
    home.env().put("WORKER_JAVA_OPTS", "-XshowSettings:properties");
    assertThat(home.call("--version").err()).contains("t.a = a#\\n", "t.b = 2");
  }

  @Test
  void javasOwnVariablesReachScriptsThroughPassEnvAndStayOffTheCommandLine() {
    home.env().put("JAVA_TOOL_OPTIONS", "-Dpassword=hunter2");
    home.write("worker.yaml", "pass-env: [JAVA_TOOL_OPTIONS]");
    home.write(
        "workflows/w.yaml",
        """
        steps:
          - name: a
            run: echo "$JAVA_TOOL_OPTIONS" > seen; cat /proc/$PPID/cmdline > command
            retry: {max-attempts: 1}
        """);
    home.call("run", "w");
    assertThat(home.lines("seen")).containsExactly("-Dpassword=hunter2");
    assertThat(home.dir().resolve("command")).content().contains("Main").doesNotContain("hunter2");
  }

  /** A shell of that name stands for BusyBox's daemon, which would take minutes to watch. */
  @Test
  void aCrondThatWaitsForItsLineIsLetGoAndGetsLateNoticesFromTheNextTick() throws IOException {
    Files.createSymbolicLink(home.dir().resolve("crond"), Path.of("/bin/sh"));
    home.write("workflows/w.yaml", WAITING);
    home.write("line", home.call("cron", "print").out().substring("* * * * * ".length()));
    // As BusyBox does, it takes the mail from a file, which it removes when the line has ended.
    String minute =
        """
        cd "$WORKER_HOME"
        ./crond -c 'sh -c "$(cat line)" > mail 2>&1; cat mail; rm mail'
        """;
    long id = home.enqueue("w");
    Running first = home.shell(minute);
    home.until(() -> !first.process().isAlive() && !home.lines("trace").isEmpty());
    assertThat(first.finish()).isEqualTo(new Result(0, "", ""));
    assertThat(home.job(id)).containsEntry("state", "running");

    home.write("go", "");
    home.until(() -> !home.lines("state/unsent-notices").isEmpty());
    assertThat(home.shell(minute).finish().out()).contains("job 1 (w) failed").hasLineCount(1);
    assertThat(home.shell(minute).finish().out()).isEmpty();
  }

  @Test
  void asProcessOneItReapsOrphans() {
    assumeNamespaces();
    home.write(
        "workflows/w.yaml",
        """
        steps:
          - name: orphan
            timeout: 10s
            retry: {max-attempts: 1}
            run: |
              orphan=$(sleep 0.1 > /dev/null & echo $!)
              while test -e "/proc/$orphan"; do sleep 0.05; done
        """);
    Result result = home.shell("echo {} | " + UNSHARE + "\"$0\" run w --data @-").finish();
    assertThat(result.code()).as(result.err()).isZero();
    assertThat(home.shell(UNSHARE + "\"$0\" status 99").finish().code()).isEqualTo(2);
  }

  @Test
  void asProcessOneItStopsInOrderOnASignal() {
    assumeNamespaces();
    home.write("workflows/w.yaml", WAITING);
    home.enqueue("w");
    Running tick = home.shell("exec " + UNSHARE + "\"$0\" run-next --verbose");
    home.until(() -> !home.lines("trace").isEmpty());
    tick.process().children().forEach(ProcessHandle::destroy);
    home.until(() -> tick.out().contains("Stopping at the next checkpoint"));
    home.write("go", "");
    assertThat(tick.finish().code()).isZero();
    assertThat(tick.out()).contains("1 job got a turn");
  }

  /** The mount table that the worker reads is replaced, in a namespace of its own. */
  @ParameterizedTest
  @ValueSource(strings = {"virtiofs", "fuse.vmhgfs-fuse"})
  void checkWarnsOfASharedDiskOnWhichJobsStillRun(String type) {
    assumeNamespaces();
    home.env().remove("WORKER_DB");
    home.write(
        "on-share",
        """
        awk '{ $3 = "%s"; print }' /proc/mounts > "$WORKER_HOME/mounts"
        mount --bind "$WORKER_HOME/mounts" /proc/$$/mounts && exec "$@"
        """
            .formatted(type));
    String worker = "unshare --map-root-user --mount sh \"$WORKER_HOME/on-share\" \"$0\" ";
    Result result = home.shell(worker + "check && " + worker + "run-next").finish();
    assertThat(result.code()).as(result.err()).isZero();
    assertThat(result.out()).contains("warning", "(" + type + ")", "network-disk: true");
    home.write("worker.yaml", "network-disk: true");
    assertThat(home.shell(worker + "check").finish().out()).startsWith("No problems");
  }

  private void assumeNamespaces() {
    assumeTrue(home.shell(UNSHARE + "true").finish().code() == 0, "no PID namespaces here");
  }
}
