package dev.stepworker.support;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Gives a home's processes a wrong system clock, which can be set while they run. */
public final class FakeTime {
  private final ProcessHome home;

  /** The offset is such as {@code +2d}. Skips the test where libfaketime is missing. */
  public FakeTime(ProcessHome home, String offset) throws IOException {
    this.home = home;
    Optional<Path> library;
    try (Stream<Path> folders = Files.list(Path.of("/usr/lib"))) {
      library =
          folders
              .map(folder -> folder.resolve("faketime/libfaketimeMT.so.1"))
              .filter(Files::exists)
              .findAny();
    }
    assumeTrue(library.isPresent(), "libfaketime, from the package faketime, is not installed");
    set(offset);
    home.env()
        .putAll(
            Map.of(
                "LD_PRELOAD", library.orElseThrow().toString(),
                "FAKETIME_TIMESTAMP_FILE", file().toString(),
                "FAKETIME_NO_CACHE", "1",
                "FAKETIME_DONT_FAKE_MONOTONIC", "1",
                "FAKETIME_FORCE_MONOTONIC_FIX", "0"));
  }

  public void set(String offset) throws IOException {
    Files.move(home.write("clock-offset.new", offset + "\n"), file(), ATOMIC_MOVE);
  }

  private Path file() {
    return home.dir().resolve("clock-offset");
  }
}
