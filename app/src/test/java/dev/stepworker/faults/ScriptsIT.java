package dev.stepworker.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.support.ProcessHome;
import org.junit.jupiter.api.Test;

class ScriptsIT extends FaultTestBase {
  @Test
  void floodOfOutputFitsASmallHeapAndLeavesACappedLog() {
    scripts(
        "w",
        """
        flood() { { yes "$1 0123456789012345678901234567890123456789" || true; } | head -c 100M; }
        echo first; flood out & flood err >&2; wait; echo; echo last
        """);
    home.env().put("WORKER_JAVA_OPTS", "-Xmx96m");
    long id = enqueue("w");

    assertThat(home.tick()).isEqualTo(new ProcessHome.Result(0, "", ""));

    assertThat(position(id)).isEqualTo("done");
    String log = log(id);
    assertThat(log.length()).isBetween(10 << 20, 11 << 20);
    assertThat(log.substring(0, 200)).contains("first\n");
    assertThat(log.substring(log.length() - 200)).endsWith("last\n");
    assertThat(log.lines().filter(line -> line.contains("bytes cut"))).hasSize(1);
  }

  @Test
  void jobResumesUnderAnEmptyEnvironmentAsItBeganInALoginShell() {
    assertThat(home.write("tools/my-tool", "#!/bin/sh\necho \"$PATH $PWD $DATA_FILE\"").toFile())
        .matches(tool -> tool.setExecutable(true));
    home.write(
        "workflows/w.yaml",
        """
        inputs: {file: path}
        retry: {max-attempts: 1}
        steps:
          - {name: begin, run: my-tool >> trace}
          - {name: resume, long: true, run: my-tool >> trace}
          - {name: unset, run: echo $ONLY_AT_LOGIN}
        """);

    ProcessHome.Result result =
        home.shell(
                """
                set -e
                cd "$WORKER_HOME/tools"
                export PATH="$PWD:$PATH" ONLY_AT_LOGIN=1
                "$0" init; "$0" enqueue w file=my-tool; "$0" run-next
                cd /usr
                env -i JAVA_HOME="$JAVA_HOME" "$0" --home "$WORKER_HOME" run-next
                """)
            .finish();

    assertThat(result.code()).as(result.err()).isZero();
    assertThat(trace()).hasSize(2).containsOnly(trace().get(0));
    assertThat(trace().get(0)).endsWith(home.dir() + " " + home.dir().resolve("tools/my-tool"));
    assertThat(position(1)).isEqualTo("failed unset");
    assertThat(job(1).error()).contains("ONLY_AT_LOGIN");
  }
}
