package dev.stepworker.internal.home;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.Plugin;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

/** A real home in a temporary folder. */
public abstract class InHome {
  public static final String ONE_STEP = "steps: [{name: a, run: 'true'}]\n";

  @TempDir public Path dir;

  public Path write(String name, String text) throws IOException {
    return write(name, text.getBytes(UTF_8));
  }

  public Path write(String name, byte[] bytes) throws IOException {
    Files.createDirectories(dir.resolve(name).getParent());
    return Files.write(dir.resolve(name), bytes);
  }

  public Home open(Plugin... plugins) {
    return Home.open(dir, null, List.of(plugins));
  }

  public List<String> problems() {
    return Home.check(dir).stream().map(Problem::toString).toList();
  }

  public static List<String> names(Home home) {
    return home.definitions().workflows().stream().map(Workflow::name).toList();
  }
}
