package dev.stepworker;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.support.FirstRelease;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Code that was written or compiled for release 0.1.0 works with this one. */
@EnabledIfSystemProperty(named = "upgrade", matches = "required")
class ReleasedApiIT {
  private static final Path CURRENT =
      Path.of("app/target/stepworker-" + System.getProperty("project.version") + ".jar");

  @Test
  void itIsCompatibleInSourceAndInBinary() throws IOException {
    assertThat(breaks(FirstRelease.jar(), CURRENT)).isEmpty();
  }

  @Test
  void theComparisonNoticesWhatGoingBackWouldLose() throws IOException {
    assertThat(breaks(CURRENT, FirstRelease.jar()))
        .anyMatch(line -> line.contains("JobView") && line.contains("CONSTRUCTOR_REMOVED"));
  }

  /** A new value would be missed by a user's switch, which the comparison takes for compatible. */
  @Test
  void noEnumHasGainedAValue() throws IOException {
    assertThat(compare(FirstRelease.jar(), CURRENT))
        .filteredOn(type -> type.getOldClass().filter(old -> old.isEnum()).isPresent())
        .isNotEmpty()
        .flatMap(JApiClass::getFields)
        .filteredOn(field -> field.getOldFieldOptional().isEmpty())
        .isEmpty();
  }

  private static List<String> breaks(Path from, Path to) {
    return compare(from, to).stream()
        .flatMap(
            type ->
                Stream.of(
                        List.of(type), type.getConstructors(), type.getMethods(), type.getFields())
                    .<JApiCompatibility>flatMap(List::stream)
                    .filter(part -> !part.isSourceCompatible() || !part.isBinaryCompatible())
                    .map(part -> type.getFullyQualifiedName() + ": " + part + " " + changes(part)))
        .toList();
  }

  private static List<String> changes(JApiCompatibility part) {
    return part.getCompatibilityChanges().stream().map(change -> change.getType().name()).toList();
  }

  private static List<JApiClass> compare(Path from, Path to) {
    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options.getIgnoreMissingClasses().setIgnoreAllMissingClasses(true);
    return new JarArchiveComparator(options)
            .compare(
                new JApiCmpArchive(from.toFile(), "old"), new JApiCmpArchive(to.toFile(), "new"))
            .stream()
            .filter(
                type ->
                    type.getFullyQualifiedName()
                        .matches("dev\\.stepworker\\.((api|model|testing)\\.)?[A-Z].*"))
            .toList();
  }
}
