package dev.stepworker.internal.home.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.Plugin;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.home.Home;
import dev.stepworker.internal.home.InHome;
import dev.stepworker.internal.home.load.FolderSnapshot;
import dev.stepworker.model.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;

class PluginsTest extends InHome {
  private static String plugin(String type, String workflowName) {
    return """
    import dev.stepworker.api.*;
    public class %s implements Plugin {
      public void register(Registry registry) {
        registry.add(Workflow.named(%s).step(Step.instant("a", job -> {})).build());
      }
    }
    """
        .formatted(type, workflowName);
  }

  private static Workflow workflow(String name) {
    return Workflow.named(name).step(Step.script("a", "true")).build();
  }

  private void jar(String name, String services, Map<String, String> sources, String... leftOut)
      throws IOException {
    CompilationResult compiled = SourceCompiler.compile(sources, List.of(), new Secrets(Map.of()));
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(write(name, "")))) {
      zip.putNextEntry(new ZipEntry("META-INF/services/" + Plugin.class.getName()));
      zip.write(services.getBytes(UTF_8));
      for (var entry : compiled.classes().entrySet()) {
        if (!List.of(leftOut).contains(entry.getKey())) {
          zip.putNextEntry(new ZipEntry(entry.getKey().replace('.', '/') + ".class"));
          zip.write(Base64.getDecoder().decode(entry.getValue().base64()));
        }
      }
    }
  }

  @Test
  void sourcesUseEachOtherAndTheJars() throws IOException {
    jar(
        "plugins/lib.jar",
        "",
        Map.of(
            "Lib.java",
            "package lib; public class Lib { public static String a() { return \"a\"; } }"));
    write(
        "plugins/Helper.java",
        "\uFEFFpackage my.own; public class Helper { public static String b() { return \"b\"; } }");
    write("plugins/Main.java", plugin("Main", "lib.Lib.a() + my.own.Helper.b()"));
    assertThat(names(open())).containsExactly("ab");
    assertThat(problems()).isEmpty();
  }

  @Test
  void aBrokenSourceTakesOnlyItsUsersWithIt() throws IOException {
    write("plugins/Bad.java", "class Bad {\n\tstatic String name = 1;\n}");
    write("plugins/Good.java", plugin("Good", "\"good\""));
    write("plugins/Throws.java", plugin("Throws", "\"\" + 1 / \"\".length()"));
    write("plugins/User.java", plugin("User", "Bad.name"));
    assertThat(names(open())).containsExactly("good");
    assertThat(problems())
        .zipSatisfy(
            List.of(
                "Bad.java:2:23: incompatible types",
                "User.java:4:33: cannot find symbol",
                "Throws.java:4:1: the plugin failed to register: java.lang.ArithmeticException"),
            (problem, start) -> assertThat(problem).startsWith("plugins/" + start));
    assertThatThrownBy(() -> open().definitions().workflow("lost"))
        .hasMessageContaining("perhaps because of plugins/Bad.java:2:23");
  }

  @Test
  void aBrokenJarOrEntryLeavesTheOthers() throws IOException {
    write("plugins/cut.jar", "PK");
    jar(
        "plugins/some.jar",
        "Missing\nOrphan\nGood\n",
        Map.of(
            "Good.java",
            plugin("Good", "\"good\""),
            "Orphan.java",
            plugin("Orphan extends Gone", "\"orphan\"") + "class Gone {}"),
        "Gone");
    assertThat(names(open())).containsExactly("good");
    assertThat(problems())
        .zipSatisfy(
            List.of("cut.jar:1:1: cannot read", "Missing not found", "NoClassDefFoundError: Gone"),
            (problem, cause) -> assertThat(problem).contains(cause));
  }

  @Test
  void sourcesAreCompiledAgainOnlyAfterAChangeOrDamage() throws IOException {
    write("plugins/P.java", plugin("P", "\"one\""));
    write("plugins/Bad.java", "class {");
    List<String> first = problems();
    Path cache = dir.resolve("state/cache/plugins.json");
    String stamp = FolderSnapshot.stamp(cache);
    assertThat(problems()).isNotEmpty().isEqualTo(first);
    assertThat(FolderSnapshot.stamp(cache)).isEqualTo(stamp);

    Files.writeString(cache, Files.readString(cache).substring(0, 200));
    assertThat(names(open())).containsExactly("one");

    write("state/cache/plugins.json.123", "left by a killed tick");
    write("plugins/P.java", plugin("P", "\"two\""));
    assertThat(names(open())).containsExactly("two");
    assertThat(cache.getParent().toFile().list()).containsExactly("plugins.json");
  }

  @Test
  void workersThatCompileAtOnceAllGetThePlugin() throws IOException {
    write("plugins/P.java", plugin("P", "\"one\""));
    List<CompletableFuture<List<String>>> workers =
        Stream.generate(
                () ->
                    CompletableFuture.supplyAsync(
                        () -> names(open()), task -> new Thread(task).start()))
            .limit(4)
            .toList();
    assertThat(workers).allSatisfy(worker -> assertThat(worker.join()).containsExactly("one"));
  }

  @Test
  void pluginsWorkWhereNoCacheCanBeWritten() throws IOException {
    write("state/cache", "a file in the way");
    write("plugins/P.java", plugin("P", "\"one\""));
    assertThat(names(open())).containsExactly("one");
  }

  @Test
  void aPluginThatThrowsRegistersNothingAndShowsNoSecret() throws IOException {
    write("secrets.env", "PW=hunter2");
    Home home =
        open(
            registry -> {
              registry.add(workflow("half"));
              throw new IOException("hunter2 was refused");
            },
            registry -> registry.add(workflow("whole")));
    assertThat(names(home)).containsExactly("whole");
    assertThat(home.definitions().problems())
        .singleElement()
        .asString()
        .endsWith("*** was refused");
  }

  @Test
  void aFileWinsAClashWithoutLoadingPlugins() throws IOException {
    write("workflows/w.yaml", "title: file\n" + ONE_STEP);
    AtomicBoolean loaded = new AtomicBoolean();
    Home home =
        open(
            registry -> {
              loaded.set(true);
              registry.add(workflow("w"));
              registry.add(workflow("w"));
            });
    assertThat(home.definitions().workflow("w").title()).contains("file");
    assertThat(loaded).isFalse();
    assertThat(home.definitions().problems())
        .extracting(Problem::message)
        .zipSatisfy(
            List.of("this file is used", "already defined"),
            (problem, cause) -> assertThat(problem).contains(cause));
  }
}
