package dev.stepworker.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.FileFormat;
import dev.stepworker.internal.datafile.DataFile;
import dev.stepworker.internal.datafile.Row;
import dev.stepworker.internal.datafile.RowLimit;
import dev.stepworker.internal.datafile.Rows;
import dev.stepworker.internal.datafile.SafeCells;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.rules.MapData;
import dev.stepworker.internal.schedule.Cron;
import dev.stepworker.internal.sources.Glob;
import dev.stepworker.internal.store.postgres.PostgresUrl;
import dev.stepworker.internal.value.FieldTypes;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Notation;
import dev.stepworker.internal.value.Spellings;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.support.Mutations;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.function.ThrowingConsumer;
import org.junit.jupiter.api.io.TempDir;
import org.junit.platform.commons.support.ReflectionSupport;

/**
 * Each parser of our own takes or refuses a damaged text, and does nothing else. For a longer
 * search, set {@code -Dmutations} and {@code -Dmutations.seed}.
 */
class DamagedInputTest {
  private static final int ROUNDS = Integer.getInteger("mutations", 100);
  private static final long SEED = Long.getLong("mutations.seed", 1);
  private static final ZoneId ZONE = ZoneId.of("Europe/Berlin");

  @TempDir Path dir;

  @TestFactory
  Stream<DynamicTest> values() {
    return Stream.of(
        survives("cron", Cron::parse, "*/15 8-18/2 1,15 jan-mar mon-fri", "@daily", "0 0 29 2 *"),
        survives("duration", typed(FieldType.DURATION), "1h30m", "1.5d 500ms"),
        survives(
            "time",
            typed(FieldType.TIME),
            "2027-03-01T09:00:00.5+01:00[Europe/Paris]",
            "Thu, 4. März 2027 3:30:15 PM UTC",
            "13/04/2027 15:30 +0100",
            "20271231",
            "Mar 4th, 2027"),
        survives("number", typed(FieldType.NUMBER), "1.234,56", "-12,34,567.5", "1E+3"),
        survives("int", typed(FieldType.INT), "1'234", "3.0", "1.2e3"),
        survives("list", typed(FieldType.listOf(FieldType.BOOL)), "ja, no", "[true, \"off\"]"),
        survives("plain number", Spellings::number, "-1.5e3", "42"),
        survives("reference", Spellings::reference, "9223372036854775807", "007"),
        survives(
            "type",
            text -> FieldTypes.parse(text, FieldType::reference),
            "list<map<order>>",
            "int"),
        survives(
            "template",
            text -> Templates.expand(text, name -> Map.of("a", List.of(1L, "b"))),
            "x ${{ data.a[0] + 1 }} ${{ {'k': r'\\'} }}",
            "${{ data.a }}",
            "${{ '''}}''' }}",
            "${{ data['a'].map(x, string(x)).join('-') }}"),
        survives(
            "cell",
            text -> {
              SafeCells.read(text);
              assertThat(SafeCells.read(SafeCells.write(text))).isEqualTo(text);
            },
            "'=1+1",
            "'\"a\\r\"",
            " @x"));
  }

  @TestFactory
  Stream<DynamicTest> patternsAndDatabases() {
    return Stream.of(
        survives("glob", this::glob, "./a/**/raw/*.{jpg,png}", "[!a-c]?\\[*a*"),
        survives(
            "SQL",
            this::sql,
            "select 'a''b', \"c\", :d::int /* e */ from f; -- g\nselect :h",
            "select a ? :b, :c?.d \\ e // :f",
            "create trigger t begin select [a], `b`; end; select $x$ :y $x$, e'\\''"),
        survives(
            "URL",
            text ->
                PostgresUrl.parse("postgres://" + text, Map.of("HOME", dir.toString()))
                    .passwordSpellings(text),
            "u:p%40@one,[::1]:5433/db?sslmode=require&connect_timeout=3",
            "h/d?passfile=~/p&target_session_attrs=any&port=1"),
        survives(
            "JDBC URL",
            text -> PostgresUrl.parse("jdbc:postgresql:" + text, Map.of("HOME", dir.toString())),
            "//h:1/d?ssl&user=a+b",
            "db"),
        survives(
            "password file",
            text ->
                PostgresUrl.parse(
                    "postgres://u@h/d",
                    Map.of("PGPASSFILE", file("pgpass", text, UTF_8).toString())),
            "# a\nh:5432:*:u:p\\:q\n"));
  }

  @TestFactory
  Stream<DynamicTest> files() {
    String[] tables = {
      "a,b\n1,\"x\"\"\ny\"\n2,é\n",
      "sep=;\nTitle\n\nName;Größe;\nä;1,5;\n",
      "a\tb\r\n1\t2\r\n",
      "name, city\nada, x\n",
      "one\n1\n",
      "{\"a\": [1.5, {\"b\": null}]}\n{}\n"
    };
    FileFormat any = FileFormat.detect();
    return Stream.of(
        survives(
            "secrets",
            text ->
                call(
                    type("home.settings.SecretsFile"),
                    null,
                    "read",
                    file("secrets.env", text, UTF_8).getParent(),
                    new ArrayList<>()),
            "# a\nexport A='b c'\nD=e\n"),
        survives(
            "outputs",
            text ->
                call(
                    type("steps.OutputFile"),
                    null,
                    "merge",
                    file("out", text, UTF_8),
                    new MapData(Map.of(), (name, value, wanted) -> Optional.empty())),
            "a=b\nc:={\"d\": [1.5e3, \"\\u00e9\"]}\n"),
        survives("UTF-8 rows", text -> rows(text, UTF_8, any), tables),
        survives("Western rows", text -> rows(text, ISO_8859_1, any), tables),
        survives("UTF-16 rows", text -> rows(text, UTF_16LE, any), tables),
        survives(
            "described rows",
            text -> rows(text, UTF_8, any.encoding("shift_jis").separator(";").headerRow(2)),
            tables));
  }

  private static DynamicTest survives(
      String name, ThrowingConsumer<String> parser, String... samples) {
    return dynamicTest(
        name,
        () -> {
          Mutations texts = new Mutations(SEED, List.of(samples));
          AtomicReference<String> text = new AtomicReference<>("");
          Supplier<String> culprit = () -> name + " on " + Texts.line(Json.write(text.get()), 300);
          assertTimeoutPreemptively(
              Duration.ofMinutes(2),
              () -> {
                int taken = 0;
                for (int round = 0; round < ROUNDS; round++) {
                  text.set(round < samples.length ? samples[round] : texts.next());
                  taken += takes(parser, text.get(), culprit) ? 1 : 0;
                }
                assertThat(taken).as("texts that %s took", name).isPositive();
              },
              culprit);
        });
  }

  private static boolean takes(
      ThrowingConsumer<String> parser, String text, Supplier<String> culprit) {
    try {
      parser.accept(text);
      return true;
    } catch (BadInputException e) {
      return false;
    } catch (Throwable e) {
      throw new AssertionError(culprit.get(), e);
    }
  }

  private ThrowingConsumer<String> typed(FieldType type) {
    return text -> Fields.convert(type, text, true, dir, ZONE, Notation.UNKNOWN);
  }

  private void glob(String text) throws ReflectiveOperationException {
    Glob.check(text);
    Constructor<Glob> make = Glob.class.getDeclaredConstructor(String.class);
    make.setAccessible(true);
    Glob glob = make.newInstance(text);
    call(Glob.class, glob, "matches", "a/".repeat(30) + "a".repeat(100));
    call(Glob.class, glob, "mayMatchBelow", "a".repeat(100));
  }

  private void sql(String text) throws ClassNotFoundException {
    Object[] syntaxes = type("store.user.SqlSyntax").getEnumConstants();
    call(
        type("store.user.StatementSplitter"),
        null,
        "split",
        text,
        syntaxes[text.length() % syntaxes.length]);
  }

  private void rows(String text, Charset charset, FileFormat format) throws IOException {
    try (Rows rows = DataFile.rows(file("rows", text, charset), "rows", format, RowLimit.ITEM)) {
      for (Row row; (row = rows.next()) != null; ) {
        assertThat(row.line()).isPositive();
      }
    }
  }

  private Path file(String name, String text, Charset charset) throws IOException {
    return Files.write(dir.resolve(name), text.getBytes(charset));
  }

  private static Class<?> type(String name) throws ClassNotFoundException {
    return Class.forName("dev.stepworker.internal." + name);
  }

  /** Reaches a parser that is private to its package. */
  private static void call(Class<?> type, @Nullable Object target, String name, Object... args) {
    Method method =
        Stream.of(type.getDeclaredMethods())
            .filter(each -> each.getName().equals(name))
            .findFirst()
            .orElseThrow();
    ReflectionSupport.invokeMethod(method, target, args);
  }
}
