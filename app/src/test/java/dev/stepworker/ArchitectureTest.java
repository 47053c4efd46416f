package dev.stepworker;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("/web/generated/"))
          .importPackages("dev.stepworker");

  /** A package may import only those after it. */
  private static final List<String> LAYERS =
      Stream.of(
              ".cli..",
              ".testing..",
              ".web..",
              ".internal.supervise..",
              ".internal.view..",
              "",
              ".internal.home..",
              ".internal.engine..",
              ".internal.rules..",
              ".internal.actions..",
              ".internal.sources..",
              ".internal.steps..",
              ".internal.records..",
              ".internal.expression..",
              ".internal.store..",
              ".internal.schedule..",
              ".internal.datafile..",
              ".internal.config..",
              ".internal.reason..",
              ".internal.value..",
              ".model..",
              ".api..",
              ".internal.outcome..")
          .map(name -> "dev.stepworker" + name)
          .toList();

  /** The same holds for the packages inside each of these. */
  private static final Map<String, List<String>> INNER_LAYERS =
      Map.ofEntries(
          Map.entry(
              ".cli",
              List.of(
                  ".build",
                  "",
                  ".admin",
                  ".rule",
                  ".record",
                  ".definition",
                  ".history",
                  ".run",
                  ".job",
                  ".command",
                  ".log",
                  ".terminal")),
          Map.entry(
              ".web",
              List.of(
                  "",
                  ".api",
                  ".rule",
                  ".editor",
                  ".record",
                  ".job",
                  ".form",
                  ".http",
                  ".session",
                  ".body")),
          Map.entry(
              ".internal.engine",
              List.of(
                  "",
                  ".admin",
                  ".stay",
                  ".tick",
                  ".monitor",
                  ".query",
                  ".control",
                  ".turn",
                  ".step",
                  ".loop",
                  ".child",
                  ".decision",
                  ".call",
                  ".cancel",
                  ".checkpoint",
                  ".prune",
                  ".claim",
                  ".finish",
                  ".scheduler",
                  ".match",
                  ".alert",
                  ".enqueue",
                  ".event",
                  ".wait",
                  ".journal",
                  ".position",
                  ".core",
                  ".owner")),
          Map.entry(
              ".internal.store",
              List.of(
                  ".user",
                  ".move",
                  "",
                  ".joined",
                  ".bulk",
                  ".monitor",
                  ".claim",
                  ".job",
                  ".history",
                  ".event",
                  ".schedule",
                  ".record",
                  ".machine",
                  ".sqlite",
                  ".postgres",
                  ".libpq",
                  ".schema",
                  ".lock",
                  ".sql")),
          Map.entry(
              ".internal.home",
              List.of(
                  "",
                  ".catalog",
                  ".write",
                  ".read",
                  ".check",
                  ".plugin",
                  ".settings",
                  ".yaml",
                  ".load")),
          Map.entry(".internal.records", List.of(".importing", "", ".migration", ".table")),
          Map.entry(".internal.expression", List.of("", ".cel", ".limit", ".core")),
          Map.entry(".internal.actions", List.of("", ".mail", ".http", ".network", ".parameter")));

  @Test
  void importsPointDown() {
    assertImportsPointDown(LAYERS);
    noClasses().should().resideOutsideOfPackages(LAYERS.toArray(String[]::new)).check(CLASSES);
    slices().matching("dev.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void importsPointDownInsideEachLayerToo() {
    INNER_LAYERS.forEach(
        (layer, inner) -> {
          String root = "dev.stepworker" + layer;
          List<String> packages = inner.stream().map(name -> root + name).toList();
          assertImportsPointDown(packages);
          classes()
              .that()
              .resideInAPackage(root + "..")
              .should()
              .resideInAnyPackage(packages.toArray(String[]::new))
              .check(CLASSES);
        });
  }

  private static void assertImportsPointDown(List<String> layers) {
    for (int i = 1; i < layers.size(); i++) {
      noClasses()
          .that()
          .resideInAPackage(layers.get(i))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(layers.subList(0, i).toArray(String[]::new))
          .allowEmptyShould(true)
          .check(CLASSES);
    }
  }

  @Test
  void aJobEndsInOnePlace() {
    Set<String> endings = Set.of("TurnResult.finished", "JobEndings.finish");
    Stream<String> callers =
        CLASSES.stream()
            .flatMap(type -> type.getAccessesFromSelf().stream())
            .filter(
                use -> endings.contains(use.getTargetOwner().getSimpleName() + "." + use.getName()))
            .map(use -> use.getOriginOwner().getSimpleName());
    assertThat(callers).hasSameSizeAs(endings).containsOnly("JobFinisher");
  }

  @Test
  void publicTypesUseNoThirdPartyTypes() {
    noClasses()
        .that()
        .resideInAnyPackage("dev.stepworker.api", "dev.stepworker.model")
        .should()
        .dependOnClassesThat()
        .resideOutsideOfPackages("java..", "dev.stepworker..", "org.jspecify..")
        .check(CLASSES);
  }

  @Test
  void commandLineAndPageGoThroughWorker() {
    noClasses()
        .that()
        .resideInAnyPackage("..cli..", "..web..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..internal.engine..", "..internal.store..", "..internal.home..")
        .check(CLASSES);
  }

  @Test
  void onlyTheStoreSpeaksToDatabases() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..internal.store..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.jdbi..", "org.sqlite..", "..internal.store.sql..")
        .check(CLASSES);
  }

  @Test
  void nothingBypassesTheInjectedClock() {
    noClasses()
        .should()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(Instant.class, "now")
        .orShould()
        .callMethod(LocalDateTime.class, "now")
        .orShould()
        .callMethod(LocalDate.class, "now")
        .orShould()
        .callMethod(ZonedDateTime.class, "now")
        .check(CLASSES);
  }
}
