package dev.stepworker.internal.home;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Notify;
import dev.stepworker.api.Step;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.config.Keep;
import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.home.settings.SettingsDraft;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class HomeTest extends InHome {
  @Test
  void aMissingHomeHasTheDefaultsAndIsNotMade() {
    Home home = Home.open(dir.resolve("none"), null, List.of());
    assertThat(home.settings())
        .isEqualTo(
            new Settings(
                dir + "/none/state/worker.db",
                Duration.ofSeconds(55),
                4,
                3,
                Keep.DEFAULT,
                Duration.ofSeconds(60),
                SettingsDraft.hostName(),
                ZoneId.systemDefault(),
                Map.of(),
                List.of(),
                Map.of(),
                false,
                null,
                Map.of(),
                Map.of(),
                null,
                Notify.inherited(),
                null));
    assertThat(home.definitions().problems()).isEmpty();
    assertThat(dir).isEmptyDirectory();
  }

  @Test
  void refreshKeepsDefinitionsUntilAFileChanges() throws IOException {
    write("workflows/w.yaml", "{");
    AtomicInteger registered = new AtomicInteger();
    Home home = open(registry -> registered.incrementAndGet());
    Definitions before = home.definitions();
    assertThat(before.problems()).hasSize(1);
    home.refresh();
    assertThat(home.definitions()).isSameAs(before);
    assertThat(open().definitions().fingerprint()).isEqualTo(before.fingerprint());

    write("workflows/w.yaml", ONE_STEP);
    write("plugins/broken.jar", "");
    home.refresh();
    assertThat(names(home)).containsExactly("w");
    assertThat(home.definitions().fingerprint()).isNotEqualTo(before.fingerprint());
    assertThat(registered).hasValue(1);
  }

  @Test
  void theSampleIsAWorkingHomeAndOverwritesNothing() throws IOException {
    String path = "/bin:/my \"odd\": #dir\\é${{";
    assertThat(StarterFiles.write(dir, path, ZoneId.of("Asia/Tokyo"))).hasSize(3);
    assertThat(problems()).isEmpty();
    assertThat(open().settings().env()).isEqualTo(Map.of("PATH", path));
    assertThat(open().settings().zone()).isEqualTo(ZoneId.of("Asia/Tokyo"));
    assertThat(open().definitions().workflow("hello").steps())
        .extracting(Step::isLong)
        .containsExactly(false, true);
    assertThat(
            PosixFilePermissions.toString(
                Files.getPosixFilePermissions(dir.resolve("secrets.env"))))
        .isEqualTo("rw-------");
    assertThat(StarterFiles.write(dir, "/other", ZoneOffset.UTC)).isEmpty();
    assertThat(open().settings().env()).containsEntry("PATH", path);
  }
}
