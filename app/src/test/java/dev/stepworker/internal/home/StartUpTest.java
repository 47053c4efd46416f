package dev.stepworker.internal.home;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What a fresh JVM loads, since every tick is one. */
class StartUpTest extends InHome {
  /** Does what an idle tick does, then loads the named workflows. */
  static final class Probe {
    public static void main(String[] args) {
      Home home = Home.open(Path.of(args[0]), null, List.of());
      home.refresh();
      System.out.println("fingerprint " + home.definitions().fingerprint());
      for (int i = 1; i < args.length; i++) {
        System.out.println("found " + home.definitions().workflow(args[i]).name());
      }
    }
  }

  private String run(String flag, String... workflows) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                System.getProperty("java.home") + "/bin/java",
                flag,
                "-cp",
                System.getProperty("java.class.path"),
                Probe.class.getName(),
                dir.toString()));
    command.addAll(List.of(workflows));
    try (InputStream output =
        new ProcessBuilder(command).redirectErrorStream(true).start().getInputStream()) {
      return new String(output.readAllBytes(), UTF_8);
    }
  }

  @BeforeEach
  void writeDefinitions() throws IOException {
    write("workflows/plain.yaml", "title: ${{ data.name }}\n" + ONE_STEP);
    write("workflows/guarded.yaml", "steps: [{name: a, run: x, if: data.n > 1}]");
    write("plugins/P.java", "class P {}");
  }

  @Test
  void anIdleTickLoadsNoParser() throws IOException {
    assertThat(run("-verbose:class"))
        .contains("fingerprint ")
        .doesNotContain("org.snakeyaml", "dev.cel", "javax.tools", "com.fasterxml");
  }

  @Test
  void celLoadsOnlyForAnExpressionThatNeedsIt() throws IOException {
    write("secrets.env", "A=b");
    write("worker.yaml", "env: {A: '${{ secrets.A }}'}");
    assertThat(run("-verbose:class", "plain"))
        .contains("found plain")
        .doesNotContain("dev.cel", "javax.tools");
    assertThat(run("-verbose:class", "guarded")).contains("found guarded", "dev.cel");
  }

  @Test
  void aJavaWithoutACompilerSaysSo() throws IOException {
    assertThat(run("--limit-modules=java.base,java.sql", "plain", "other"))
        .contains("found plain", "plugins/P.java:1:1: this Java has no compiler");
  }
}
