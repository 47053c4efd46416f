package dev.stepworker.internal.engine.match;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Condition;
import dev.stepworker.api.Data;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.ConditionValue;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobView;
import dev.stepworker.model.RuleTrial;
import dev.stepworker.model.RuleVerdict;
import dev.stepworker.model.TickOptions;
import dev.stepworker.support.EngineTestBase;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RulesTest extends EngineTestBase {
  private static final String SAY = "[{run: 'echo \"%s $EVENT_N\" >> trace'}]";

  @BeforeEach
  void declareEvent() {
    write("events/ping.yaml", "fields: {n: {type: int, default: 0}}");
  }

  private void rule(String name, String yaml) {
    write("rules/" + name + ".yaml", "on: ping\n" + yaml);
  }

  private long ping(long n) {
    return worker().emit(NewEvent.of("ping").with("n", n));
  }

  private List<String> verdicts(long event) {
    return worker().events().get(event).verdicts().stream()
        .map(each -> each.rule() + " " + each.verdict())
        .toList();
  }

  private void condition(String name, Callable<Boolean> test) {
    plugin(
        registry ->
            registry.add(
                new Condition() {
                  @Override
                  public String name() {
                    return name;
                  }

                  @Override
                  public List<Field> parameters() {
                    return List.of();
                  }

                  @Override
                  public boolean test(Data parameters) throws Exception {
                    return test.call();
                  }
                }));
  }

  @Test
  void eventFiresOneBranchOnceAndItsJobRunsInTheSameTick() {
    rule(
        "big",
        "if: event.n > 5\nthen: " + SAY.formatted("big") + "\nelse: " + SAY.formatted("small"));
    long big = ping(9);
    ping(1);
    tick(TickOptions.defaults().parallel(1));
    tick();
    assertThat(lines("trace")).containsExactly("big 9", "small 1");
    assertThat(job(1))
        .extracting(JobView::workflow, JobView::causeEvent)
        .containsExactly("rule.big", big);
    assertThat(worker().events().get(big).verdicts())
        .containsExactly(new RuleVerdict("big", "matched", 1L, null));
  }

  @Test
  void wrongEventsAreRefusedAndNothingIsStored() {
    write("events/bare.yaml", "label: Bare");
    write("events/note.yaml", "fields: {text: string}");
    for (NewEvent wrong :
        List.of(
            NewEvent.of("pong"),
            NewEvent.of("ping").withText("n", "x"),
            NewEvent.of("ping").with("m", 1),
            NewEvent.of("bare").with("n", 1),
            NewEvent.of("note").with("text", "x".repeat(5 << 20)))) {
      assertThatThrownBy(() -> worker().emit(wrong)).isInstanceOf(BadInputException.class);
    }
    assertThat(worker().events().recent(null, 9)).isEmpty();
  }

  @Test
  void keyDropsARepeatWhileEventsAreKept() {
    NewEvent event = NewEvent.of("ping").key("k");
    assertThat(List.of(worker().emit(event), worker().emit(event))).containsExactly(1L, 1L);
    clock.advance(Duration.ofDays(8));
    assertThat(worker().emit(event)).isEqualTo(2);
  }

  @Test
  void globalsAreThoseOfTheMomentOfTheEmit() {
    AtomicInteger level = new AtomicInteger(1);
    plugin(registry -> registry.global("level", level::get));
    rule(
        "r",
        "if: globals.level == 1\n"
            + "then: [{run: 'echo $L >> trace', env: {L: '${{ globals.level }}'}}]");
    ping(0);
    level.set(2);
    ping(0);
    tick();
    assertThat(lines("trace")).containsExactly("1");
  }

  @Test
  void overlappingTicksFireEachEventOnce() {
    write("worker.yaml", "parallel: 8");
    rule("r", "then: [{uses: set, with: {n: '${{ event.n }}'}}]");
    String rows =
        IntStream.range(0, 1200)
            .mapToObj(n -> "{\"n\": " + n + "}\n")
            .collect(Collectors.joining());
    worker()
        .events()
        .emitRows(
            NewEvent.of("ping"), new ByteArrayInputStream(rows.getBytes(UTF_8)), "rows", id -> {});
    Stream.generate(this::open).limit(3).toList().stream()
        .map(
            worker -> CompletableFuture.supplyAsync(worker::tick, task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
    assertThat(
            worker().status(JobFilter.all(), 5000).jobs().stream().map(job -> job.data().get("n")))
        .hasSize(1200)
        .doesNotHaveDuplicates();
  }

  @Test
  void throwingConditionFiresNeitherBranchIsRetriedAndThenReported() {
    AtomicBoolean down = new AtomicBoolean(true);
    condition(
        "flaky",
        () -> {
          if (down.get()) {
            throw new IOException("no route");
          }
          return true;
        });
    rule(
        "a",
        "if: {uses: flaky}\nthen: " + SAY.formatted("then") + "\nelse: " + SAY.formatted("else"));
    rule("b", "then: " + SAY.formatted("other"));
    long event = ping(1);
    for (int attempt = 0; attempt < 5; attempt++) {
      assertThat(notices).isEmpty();
      tick();
      clock.advance(Duration.ofHours(1));
    }
    assertThat(verdicts(event)).containsExactly("a threw", "b matched");
    assertThat(notices).singleElement().asString().contains("no route");
    assertThat(worker().troubles(JobFilter.all(), Duration.ofDays(1)))
        .singleElement()
        .asString()
        .contains("replay " + event);
    ping(2);
    tick();
    down.set(false);
    clock.advance(Duration.ofMinutes(1));
    tick();
    worker().events().replay(event, "a");
    tick();
    assertThat(lines("trace")).containsExactly("other 1", "other 2", "then 2", "then 1");
    assertThat(worker().troubles(JobFilter.all(), Duration.ofDays(1))).isEmpty();
  }

  @Test
  void conditionThatHangsHoldsUpNoOtherRule() {
    condition(
        "hangs",
        () -> {
          // Past the limit of a condition, but within the budget of the tick.
          clock.advance(Duration.ofSeconds(31));
          until(() -> false);
          return true;
        });
    rule("a", "if: {uses: hangs}\nthen: " + SAY.formatted("never"));
    rule("b", "then: " + SAY.formatted("other"));
    long event = ping(1);
    tick();
    assertThat(verdicts(event)).containsExactly("a threw", "b matched");
    assertThat(lines("trace")).containsExactly("other 1");
  }

  @Test
  void brokenRuleHoldsUpNoOtherAndCanBeReplayedAfterTheFix() {
    rule("a", "tehn: []");
    rule("b", "then: " + SAY.formatted("b"));
    long event = ping(1);
    tick();
    assertThat(verdicts(event)).containsExactly("a broken", "b matched");
    rule("a", "then: " + SAY.formatted("a"));
    worker().events().replay(event, "a");
    tick();
    assertThat(lines("trace")).containsExactly("b 1", "a 1");
  }

  @Test
  void debounceReplacesTheJobThatHasNotStarted() {
    rule("r", "delay: 5m\ndebounce: '${{ event.n % 2 }}'\nthen: " + SAY.formatted("last"));
    for (int n = 1; n <= 5; n++) {
      ping(n);
      tick();
      clock.advance(Duration.ofMinutes(1));
    }
    clock.advance(Duration.ofMinutes(5));
    tick(TickOptions.defaults().parallel(1));
    assertThat(lines("trace")).containsExactly("last 4", "last 5");
  }

  @Test
  void jobsThatStartEachOtherStopAtTheChainLimitAndSayWhy() {
    define("a", traced("a"));
    define("b", traced("b"));
    write(
        "rules/next.yaml",
        """
        on: job.done
        if: event.job.workflow in ['a', 'b']
        then: [{uses: enqueue, with: {workflow: "${{ event.job.workflow == 'a' ? 'b' : 'a' }}"}}]
        """);
    enqueue("a");
    tick();
    tick();
    assertThat(trace).hasSize(11);
    assertThat(notices).singleElement().asString().contains("at most 10 rule firings");
  }

  @Test
  void ruleOnFailureWhoseOwnJobFailsStopsToo() {
    define("bad", Step.of("a", job -> Outcome.fail("no bucket")));
    write(
        "rules/alarm.yaml",
        "on: job.failed\n"
            + "then: [{run: 'echo \"$E\" >> trace; exit 1', env: {E: '${{ event.job.error }}'},"
            + " retry: {max-attempts: 1}}]");
    enqueue("bad");
    tick();
    assertThat(lines("trace")).hasSize(10).startsWith("no bucket", "exit 1");
    assertThat(notices).last().asString().contains("at most 10 rule firings");
  }

  @Test
  void jobsEmitOnlyTheEventsThatSomeRuleListensTo() {
    define("w", traced("a"));
    enqueue("w");
    tick();
    write("rules/r.yaml", "on: job.aborted\nthen: [{uses: log, with: {message: x}}]");
    control(enqueue("w"), new Control.Abort("enough"));
    assertThat(worker().events().recent(null, 9))
        .singleElement()
        .satisfies(
            event ->
                assertThat(Json.object(event.fields().get("job")))
                    .containsEntry("error", "enough"));
  }

  record Registered(String email, int seats) {}

  @Test
  void presetIsOffUntilEnabledAndSeesARecordEvent() {
    plugin(
        registry -> {
          registry.add(EventType.of("registered", Registered.class));
          registry.preset(
              Rule.named("welcome")
                  .on("registered")
                  .delay("1h")
                  .then(
                      Step.instant(
                          "greet",
                          job ->
                              trace.add(
                                  job.event().orElseThrow().as(Registered.class).toString()))));
        });
    worker().emit(NewEvent.of(new Registered("early@example.org", 1)));
    tick();
    worker().rules().setEnabled("welcome", true);
    worker().emit(NewEvent.of(new Registered("ada@example.org", 2)));
    tick();
    assertThat(worker().rules().setEnabled("welcome", false)).isOne();
    clock.advance(Duration.ofHours(1));
    tick();
    assertThat(trace).containsExactly(new Registered("ada@example.org", 2).toString());
  }

  @Test
  void lazyPresetIsBuiltOnlyOnceItIsOn() {
    plugin(
        registry ->
            registry.lazyPreset(
                "lazy",
                () -> {
                  trace.add("built");
                  return Rule.named("lazy").on("job.done").on("ping").then(traced("ran"));
                }));
    ping(1);
    tick();
    assertThat(trace).isEmpty();
    worker().rules().setEnabled("lazy", true);
    ping(2);
    tick(TickOptions.defaults().limit(1));
    assertThat(trace).containsExactly("built", "ran");
    assertThat(worker().events().recent("job.done", 9)).hasSize(1);
  }

  @Test
  void storedRuleIsCheckedFiresAndCanBeTriedWithoutEffect() {
    assertThatThrownBy(() -> worker().rules().save("r", "on: pong\nthen: [{run: x}]"))
        .isInstanceOf(BadInputException.class);
    worker()
        .rules()
        .save("r", "on: ping\nif: [event.n > 1, event.n > 2]\nthen: " + SAY.formatted("stored"));
    RuleTrial trial = worker().rules().test(NewEvent.of("ping").with("n", 3)).get(0);
    assertThat(trial.steps()).hasSize(1);
    assertThat(trial.conditions()).extracting(ConditionValue::value).containsOnly(true);
    assertThat(worker().events().recent(null, 9)).isEmpty();
    ping(3);
    tick();
    worker().rules().delete("r");
    ping(4);
    tick();
    assertThat(lines("trace")).containsExactly("stored 3");
  }

  @Test
  void homeThatLacksTheRulesLeavesTheirEventsAlone(@TempDir Path otherHome) {
    rule("r", "then: " + SAY.formatted("here"));
    tick();
    long event = ping(1);
    try (Worker other = Worker.builder(otherHome).database(databaseUrl()).clock(clock).open()) {
      other.tick();
    }
    assertThat(worker().events().get(event).matchedAt()).isNull();
    tick();
    assertThat(lines("trace")).containsExactly("here 1");
  }

  @Test
  void eventWithALowerIdThatCommitsLaterIsSeenOnceByRulesAndWaits() throws SQLException {
    assumeTrue(usesPostgres(), "SQLite commits in the order of ids");
    rule("r", "then: " + SAY.formatted("rule"));
    define("w", Step.waitFor("wait", "ping", "event.n == 1", null));
    long waiting = enqueue("w");
    try (Connection slow = database();
        Statement sql = slow.createStatement()) {
      slow.setAutoCommit(false);
      sql.execute(
          "insert into events (name, created_at, depth, globals, fields) values ('ping', "
              + clock.millis()
              + ", 0, '{}', '{\"n\": 1}')");
      assertThat(ping(2)).isEqualTo(2);
      tick();
      slow.commit();
    }
    tick();
    tick();
    assertThat(lines("trace")).containsExactly("rule 2", "rule 1");
    assertThat(position(waiting)).isEqualTo("done");
  }
}
