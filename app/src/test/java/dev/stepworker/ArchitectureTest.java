package dev.stepworker;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZonedDateTime;
import java.util.List;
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
              ".internal.value..",
              ".model..",
              ".api..",
              ".internal.outcome..")
          .map(name -> "dev.stepworker" + name)
          .toList();

  @Test
  void importsPointDown() {
    for (int i = 1; i < LAYERS.size(); i++) {
      noClasses()
          .that()
          .resideInAPackage(LAYERS.get(i))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(LAYERS.subList(0, i).toArray(String[]::new))
          .allowEmptyShould(true)
          .check(CLASSES);
    }
    noClasses().should().resideOutsideOfPackages(LAYERS.toArray(String[]::new)).check(CLASSES);
    slices().matching("dev.(**)").should().beFreeOfCycles().check(CLASSES);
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
        .resideInAnyPackage("org.jdbi..", "org.sqlite..")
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
