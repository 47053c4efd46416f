package dev.stepworker.internal.home.plugin;

import dev.stepworker.api.Plugin;
import dev.stepworker.internal.home.load.FolderSnapshot;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.Optional;

/** Identifies this build of the worker, so that what another build has cached is not used. */
public final class BuildInfo {
  /** The jar or folder that holds the API, unless an application server hides it. */
  static final Optional<Path> LOCATION = location();

  /** The jar's own stamp tells apart two builds of one version. */
  public static final String STAMP =
      Plugin.class.getPackage().getImplementationVersion()
          + " "
          + System.getProperty("java.home")
          + " "
          + System.getProperty("java.version")
          + " "
          + (LOCATION.isPresent() ? FolderSnapshot.stamp(LOCATION.get()) : "");

  private BuildInfo() {}

  private static Optional<Path> location() {
    CodeSource source = Plugin.class.getProtectionDomain().getCodeSource();
    if (source == null
        || source.getLocation() == null
        || !source.getLocation().getProtocol().equals("file")) {
      return Optional.empty();
    }
    try {
      return Optional.of(Path.of(source.getLocation().toURI()));
    } catch (URISyntaxException | IllegalArgumentException e) {
      return Optional.empty();
    }
  }
}
