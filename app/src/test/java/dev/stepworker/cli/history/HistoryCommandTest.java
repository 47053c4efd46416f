package dev.stepworker.cli.history;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.cli.Console;
import dev.stepworker.internal.value.Json;
import dev.stepworker.testing.MovableClock;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HistoryCommandTest {
  private static final String STEPS =
      "retry: {max-attempts: 1}\nsteps: [{name: load, run: 'test ${DATA_OK:-yes} = yes'}]\n";
  private static final String ITEMS =
      """
      retry: {max-attempts: 1}
      steps: [{name: a, for-each: {list: [1, 2, 3]}, on-error: continue, run: 'test "$ITEM" = 2'}]
      """;

  @TempDir Path home;
  private Console cli;

  @BeforeEach
  void openConsole() throws IOException {
    cli = new Console(home);
    cli.write("workflows/w.yaml", STEPS);
  }

  private void run(String workflow, String outcomes) {
    for (String ok : outcomes.split(" ", -1)) {
      cli.run("run", workflow, "ok=" + ok);
    }
  }

  @Test
  void overviewDrawsTheRunsAndNamesWhatNeedsALook() throws IOException {
    cli.write("workflows/items.yaml", ITEMS);
    cli.write("workflows/nightly.yaml", "schedule: '0 0 1 1 *'\n" + STEPS);
    cli.write("workflows/unused.yaml", STEPS);
    run("w", "yes no yes no no");
    cli.run("run", "items");
    assertThat(cli.call("history"))
        .containsPattern("\nw +•✗•✗✗  failed +\\d+s ago ")
        .containsPattern("\nitems +!  partial ")
        .containsPattern("\nnightly +never +\\S.*\n")
        .contains("• done  ✗ failed  ! partial: done with failed items\n")
        .contains(" ago at step load, 2 times in a row\n    worker status 5\n")
        .contains(", but 2 items failed\n    worker failed-items 6\n")
        .contains("nightly has a schedule, but has never run")
        .doesNotContain("unused has", "\033");
    cli.call("run-next");
    assertThat(cli.call("history")).doesNotContain("nightly has");
  }

  @Test
  void aFailureThatHasLeftTheStripIsStillNamed() {
    run("w", "yes");
    assertThat(cli.call("history")).endsWith("Nothing needs a look.\n");
    run("w", "no yes yes");
    assertThat(cli.call("history", "--limit", "2")).contains("w had 1 failed job in the last day");
    assertThat(cli.call("status", "--state", "failed", "--workflow", "w")).contains("failed");
  }

  @Test
  void aBrokenDefinitionNeedsALookAndKeepsItsRuns() throws IOException {
    run("w", "yes");
    cli.write("workflows/w.yaml", "nonsense: 1\n" + STEPS);
    assertThat(cli.call("history"))
        .contains("•  done", "Some definitions are broken, and do not run\n    worker check\n");
  }

  @Test
  void longNamesAreShownWholeWithinEightyColumns() throws IOException {
    String name = "export-" + "customer-".repeat(6) + "list";
    cli.write("workflows/" + name + ".yaml", "schedule: '0 0 1 1 *'\n" + STEPS);
    run(name, "no");
    run("w", "yes ".repeat(19) + "no");
    for (String text : List.of(cli.call("history"), cli.call("history", name))) {
      assertThat(text.lines()).contains(name).allMatch(line -> line.length() <= 80);
    }
  }

  @Test
  void colourOnlyRepeatsWhatTheMarksSayAndAsciiHasMarksToo() {
    run("w", "yes no");
    cli.terminal = true;
    cli.env.put("WORKER_ASCII", "1");
    String text = cli.call("history");
    assertThat(text).contains("\033[32m.\033[0m\033[31mX\033[0m");
    assertThat(text + cli.call("history", "w")).matches("\\p{ASCII}+");
  }

  @Test
  void listShowsMissedOccurrencesBetweenTheRuns() throws IOException {
    cli.write("workflows/w.yaml", "schedule: {cron: '0 * * * *', zone: UTC}\n" + STEPS);
    MovableClock clock = new MovableClock();
    clock.set(Instant.now().truncatedTo(ChronoUnit.HOURS).minus(Duration.ofMinutes(5 * 60 + 30)));
    try (Worker worker = Worker.builder(home).clock(clock).open()) {
      for (int minutes : List.of(0, 30, 4 * 60 + 30)) {
        clock.advance(Duration.ofMinutes(minutes));
        worker.tick();
      }
    }
    assertThat(cli.call("history", "w"))
        .contains("2 runs since ")
        .containsPattern("• done +2 .* for \\S+ \\S+\nm missed .* 3 up to \\S+ \\S+\n• done +1 ");
    assertThat(cli.call("history")).contains("•m•", "w missed 3 occurrences, from ");
    cli.call("pause", "--schedule", "w");
    assertThat(cli.call("history")).contains("  paused\n", "worker resume --schedule w\n");
  }

  @Test
  @SuppressWarnings("unchecked")
  void jsonListsTheNewestFirst() {
    run("w", "yes no");
    List<Map<String, Object>> all =
        (List<Map<String, Object>>) Json.parse(cli.call("history", "w", "--json"));
    List<Map<String, Object>> runs = (List<Map<String, Object>>) all.get(0).get("runs");
    assertThat(runs).extracting(run -> run.get("state")).containsExactly("failed", "done");
    assertThat(runs.get(1))
        .containsOnlyKeys(
            "id", "state", "scheduled_for", "started_at", "finished_at", "seconds", "failed_items")
        .containsEntry("seconds", all.get(0).get("median_seconds"))
        .containsEntry("seconds", all.get(0).get("p95_seconds"))
        .containsEntry("seconds", cli.job(1).get("seconds"));
  }

  @Test
  void lookingMakesNoDatabaseAndMistakesAreRefused() {
    assertThat(cli.call("history", "w")).contains("It has never run.");
    assertThat(cli.call("history")).containsPattern("\nw +never\n");
    assertThat(home.resolve("state/worker.db")).doesNotExist();
    assertThat(cli.refusal("history", "ww")).contains("did you mean 'w'");
    assertThat(cli.refusal("history", "--limit", "0")).contains("from 1 to 1000");
    assertThat(cli.refusal("history", "--limit", "1001")).contains("from 1 to 1000");
  }

  @Test
  void aNameThatStartsWithTheTextIsSuggestedFirst() throws IOException {
    cli.write("workflows/report.yaml", STEPS);
    cli.write("workflows/import-orders.yaml", STEPS);
    assertThat(cli.refusal("history", "import")).contains("did you mean 'import-orders'");
    assertThat(cli.refusal("history", "repor")).contains("did you mean 'report'");
  }
}
