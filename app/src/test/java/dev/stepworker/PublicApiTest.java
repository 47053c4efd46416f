package dev.stepworker;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * What is public is kept for ever, so each change to it must be one to public-api.txt, where lines
 * may only be added.
 */
class PublicApiTest {
  @Test
  void thePublicApiIsTheListedOne() throws IOException {
    List<String> actual =
        new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages("dev.stepworker")
                .stream()
                .filter(
                    type ->
                        type.getPackageName().matches("dev\\.stepworker(\\.(api|model|testing))?"))
                .map(JavaClass::reflect)
                .filter(PublicApiTest::isPublic)
                .flatMap(PublicApiTest::members)
                .sorted()
                .toList();
    Files.write(Path.of("app/target/public-api.txt"), actual);
    assertThat(actual)
        .as("app/target/public-api.txt")
        .containsExactlyInAnyOrderElementsOf(
            Files.readAllLines(Path.of("app/src/test/resources/public-api.txt")));
    assertThat(actual)
        .filteredOn(line -> line.contains("internal."))
        .containsExactly("api.Outcome extends internal.outcome.Opaque");
  }

  private static boolean isPublic(Class<?> type) {
    return Modifier.isPublic(type.getModifiers())
        && (type.getEnclosingClass() == null || isPublic(type.getEnclosingClass()));
  }

  private static Stream<String> members(Class<?> type) {
    Stream<String> members =
        Stream.of(
                Stream.of(type.getDeclaredMethods())
                    .filter(
                        method ->
                            !method.isSynthetic()
                                && !method.getName().matches("equals|hashCode|toString"))
                    .map(Method::toGenericString),
                Stream.of(type.getDeclaredConstructors()).map(Constructor::toGenericString),
                Stream.of(type.getDeclaredFields()).map(java.lang.reflect.Field::toGenericString))
            .flatMap(Function.identity())
            .filter(line -> line.startsWith("public "))
            .map(
                line ->
                    type.getName()
                        + ": "
                        + line.replaceFirst("public (abstract |final )?", "")
                            .replaceFirst(Pattern.quote(type.getName()) + "\\.", ""));
    String parent =
        type.getSuperclass() == null || type.getSuperclass() == Object.class
            ? ""
            : " extends " + type.getSuperclass().getName();
    return Stream.concat(Stream.of(type.getName() + parent), members)
        .map(line -> line.replaceAll("dev\\.stepworker\\.|java\\.([a-z]+\\.)+", ""));
  }
}
