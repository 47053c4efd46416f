package dev.stepworker.internal.supervise;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.internal.home.load.FolderSnapshot;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells when the launcher would start other code than this process runs. */
public final class Installation {
  private static final Pattern RELEASE = Pattern.compile("(?m)^release='([^']*)'");
  private static final Pattern CHECKOUT_JAR = Pattern.compile("([^:]*)/\\d+/lib/[^/:]+(:.*)?");

  /** The file among a checkout's builds whose first word names the build of the current sources. */
  private static final String SEEN = "seen";

  private final @Nullable Path launcher;
  private final String classPath;
  private final Path javaRelease;
  private final String javaStamp;
  private final @Nullable Path builds;
  private final List<String> buildsAtStart;
  private final String seenAtStart;
  private String checkedLauncher = "";

  Installation(@Nullable Path launcher, String classPath, Path javaHome) {
    this.launcher = launcher;
    this.classPath = classPath;
    javaRelease = javaHome.resolve("release");
    javaStamp = javaStamp();
    Matcher jar = CHECKOUT_JAR.matcher(classPath);
    builds = jar.matches() ? Path.of(requireNonNull(jar.group(1))) : null;
    buildsAtStart = builds();
    seenAtStart = builds == null ? "" : FolderSnapshot.stamp(builds.resolve(SEEN));
  }

  public static Installation ofThisProcess() {
    String launcher = System.getProperty("stepworker.launcher");
    return new Installation(
        launcher == null ? null : Path.of(launcher),
        System.getProperty("java.class.path", ""),
        Path.of(System.getProperty("java.home", "")));
  }

  /** Whether the release or Java was replaced or removed, or the checkout has another build. */
  public boolean hasChanged() {
    return namesOtherRelease()
        || !buildsAtStart.containsAll(builds())
        || returnedToEarlierBuild()
        || !javaStamp().equals(javaStamp);
  }

  /** A package's launcher names its release, and so does the folder of that release's jars. */
  private boolean namesOtherRelease() {
    if (launcher == null) {
      return false;
    }
    String stamp = FolderSnapshot.stamp(launcher);
    if (stamp.equals(checkedLauncher)) {
      return false;
    }
    try {
      Matcher release = RELEASE.matcher(Files.readString(launcher, StandardCharsets.ISO_8859_1));
      if (!release.find()) {
        // It is still being written.
        return false;
      }
      String name = requireNonNull(release.group(1));
      if (!name.isEmpty() && !classPath.contains("/" + name + "/")) {
        return true;
      }
      checkedLauncher = stamp;
      return false;
    } catch (IOException e) {
      return Files.notExists(launcher);
    }
  }

  /** A checkout keeps each build in a folder that is named for a checksum of its sources. */
  private List<String> builds() {
    String[] names = builds == null ? null : builds.toFile().list((in, name) -> isNumber(name));
    return List.of(requireNonNullElse(names, new String[0]));
  }

  /** Undoing an edit needs no new build, since the one before it may still be there. */
  private boolean returnedToEarlierBuild() {
    if (builds == null || FolderSnapshot.stamp(builds.resolve(SEEN)).equals(seenAtStart)) {
      return false;
    }
    try {
      String current = Files.readString(builds.resolve(SEEN)).split(" ", -1)[0];
      return builds().contains(current) && !classPath.startsWith(builds.resolve(current) + "/");
    } catch (IOException e) {
      return false;
    }
  }

  private static boolean isNumber(String name) {
    return name.chars().allMatch(Character::isDigit);
  }

  private String javaStamp() {
    return FolderSnapshot.stamp(javaRelease);
  }
}
