package dev.stepworker.internal.home.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Condition;
import dev.stepworker.api.Data;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.api.When;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.config.RuleDefinitions;
import dev.stepworker.internal.config.RuleEntry;
import dev.stepworker.internal.home.Home;
import dev.stepworker.internal.home.InHome;
import dev.stepworker.model.CatalogView;
import dev.stepworker.model.Problem;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class RulePluginsTest extends InHome {
  enum Plan {
    FREE,
    PRO
  }

  record Joined(
      String name,
      int seats,
      Instant at,
      Plan plan,
      List<Double> marks,
      Optional<Long> referrer,
      @Nullable String note) {}

  record Named(String name, List<Field> parameters) implements Condition {
    @Override
    public boolean test(Data given) {
      return true;
    }
  }

  private static Rule preset(String name) {
    return Rule.named(name).on("job.done").then(Step.script("say", "true"));
  }

  private static List<String> messages(List<Problem> problems) {
    return problems.stream().map(Problem::message).toList();
  }

  @Test
  void aRecordsComponentsAreItsEventsFields() {
    RuleDefinitions rules =
        open(registry ->
                registry.lazyEvent(
                    "joined",
                    () ->
                        EventType.of("joined", Joined.class)
                            .field(Field.of("seats", FieldType.INT).defaultValue(1))))
            .definitions()
            .rules();
    List<Field> fields = rules.event(Joined.class).fields();
    assertThat(fields)
        .extracting(field -> field.name() + " " + field.type() + (field.isRequired() ? "" : "?"))
        .containsExactly(
            "name string",
            "seats int?",
            "at time",
            "plan string",
            "marks list<number>",
            "referrer int?",
            "note string?");
    assertThat(fields.get(3).options()).containsOnlyKeys("FREE", "PRO");
    assertThatThrownBy(() -> rules.event(Named.class))
        .hasMessageContaining("EventType.of(name, Named.class)");
  }

  @Test
  void aLazyDefinitionIsBuiltOnceAndOnlyWhenNeeded() throws IOException {
    List<String> built = new CopyOnWriteArrayList<>();
    Function<String, String> building =
        name -> {
          built.add(name);
          return name;
        };
    write("rules/r.yaml", "on: job.done\nif: {uses: used}\nthen: [{run: x}]");
    Home home =
        open(
            registry -> {
              registry.lazyCondition("used", () -> new Named(building.apply("used"), List.of()));
              registry.lazyCondition("idle", () -> new Named(building.apply("idle"), List.of()));
              registry.lazyEvent("event", () -> EventType.named(building.apply("event")));
              registry.lazyPreset("preset", () -> preset(building.apply("preset")));
            });
    assertThat(home.definitions().problems()).isEmpty();
    assertThat(home.definitions().rules().fileRules()).hasSize(1);
    assertThat(built).containsExactly("used");

    write("events/new.yaml", "");
    home.refresh();
    IntStream.range(0, 16)
        .parallel()
        .forEach(each -> assertThat(home.definitions().allProblems()).isEmpty());
    assertThat(built).containsExactlyInAnyOrder("used", "idle", "event", "preset");
  }

  @Test
  void aSupplierThatThrowsOrMisnamesIsAProblemOfItsOwn() {
    Definitions definitions =
        open(registry -> {
              registry.lazyAction(
                  "down",
                  () -> {
                    throw new IllegalStateException("no licence");
                  });
              registry.lazyEvent("one", () -> EventType.named("other"));
              registry.add(EventType.named("fine"));
            })
            .definitions();
    assertThat(definitions.problems()).isEmpty();
    assertThat(messages(definitions.allProblems()))
        .zipSatisfy(
            List.of("event 'one' failed to build: its supplier gives 'other'", "no licence"),
            (problem, part) -> assertThat(problem).contains(part));
    assertThatThrownBy(() -> definitions.action("down"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("no licence");
    assertThat(definitions.catalog().events())
        .extracting(CatalogView.Entry::name)
        .contains("fine")
        .doesNotContain("one");
  }

  @Test
  void aPresetGetsTheChecksOfAFile() {
    Definitions definitions =
        open(registry -> {
              registry.add(
                  new Named("in-zone", List.of(Field.of("zone", FieldType.STRING).literalOnly())));
              registry.preset(
                  preset("p")
                      .on("gone")
                      .delay("soon")
                      .when(When.not(When.uses("in-zone", Map.of("zone", "${{ globals.zone }}"))))
                      .then(Step.uses("tell", "emit", Map.of("event", "lost")))
                      .otherwise(Step.waitFor("wait", "never", null, null)));
            })
            .definitions();
    assertThat(messages(definitions.problems()))
        .allMatch(message -> message.startsWith("rule 'p', "))
        .zipSatisfy(
            List.of(
                "no event 'gone'",
                "zone: ${{ }} is not allowed",
                "not a duration",
                "no event 'lost'",
                "no event 'never'"),
            (problem, part) -> assertThat(problem).contains(part));
    assertThat(definitions.rules().rule("p").orElseThrow().events())
        .containsExactly("job.done", "gone");
  }

  @Test
  void aFileReplacesAPresetButABuiltInNameIsKept() throws IOException {
    write("rules/a.yaml", "on: job.failed\nthen: [{run: x}]");
    Definitions definitions =
        open(registry -> {
              registry.preset(preset("a"));
              registry.preset(preset("b"));
              registry.add(new Named("compare", List.of()));
            })
            .definitions();
    assertThat(definitions.rules().rules())
        .extracting(RuleEntry::origin)
        .containsExactly("rules/a.yaml", "preset");
    assertThat(messages(definitions.problems()))
        .singleElement()
        .asString()
        .contains("condition 'compare' is built in");
  }

  @Test
  void aGlobalIsReadAnewAndWinsOverTheSetting() throws IOException {
    write("worker.yaml", "globals: {n: 0, site: shop}");
    AtomicInteger counter = new AtomicInteger();
    RuleDefinitions rules =
        open(registry -> registry.global("n", counter::incrementAndGet)).definitions().rules();
    assertThat(rules.globals()).isEqualTo(Map.of("n", 1L, "site", "shop"));
    assertThat(rules.globals()).containsEntry("n", 2L);
  }
}
