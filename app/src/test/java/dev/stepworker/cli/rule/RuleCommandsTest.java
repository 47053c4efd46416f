package dev.stepworker.cli.rule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.cli.Console;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RuleCommandsTest {
  @TempDir Path dir;
  private Console cli;

  @BeforeEach
  void makeHome() throws IOException {
    cli = new Console(dir.resolve("home"));
    cli.write(
        "events/paid.yaml",
        "label: An order was paid\nfields: {total: int, note: {required: false}}");
    cli.write(
        "rules/big.yaml",
        """
        title: Big orders
        on: paid
        if: [event.total > 100, {not: event.total > 1000}]
        delay: 1h
        then: [{run: 'true'}]
        else: [{name: shrug, run: 'true'}]
        """);
  }

  private Map<String, Object> event(long id) {
    return Json.parseObject(cli.call("events", Long.toString(id), "--json"));
  }

  @Test
  void emitPrintsTheIdAloneAndAKeyDropsARepeat() {
    assertThat(cli.call("emit", "paid", "total=5", "--data", "{\"note\": \"007\"}", "--key", "k"))
        .isEqualTo("1\n");
    assertThat(cli.call("emit", "paid", "total=6", "--key", "k")).isEqualTo("1\n");
    assertThat(event(1))
        .containsEntry("fields", Map.of("total", 5L, "note", "007"))
        .containsEntry("matched_at", null);
  }

  @Test
  void aFileIsEmittedWholeOrNotAtAll() {
    cli.input = "total;note\n1;a\nmany;b\n";
    assertThat(cli.refusal("emit", "paid", "--file", "-")).contains("many");
    assertThat(cli.refusal("emit", "piad")).contains("did you mean 'paid'");
    assertThat(cli.refusal("emit", "paid")).contains("'total' is required");
    assertThat(cli.call("events")).isEqualTo("No events.\n");
    cli.input = "total;note\n1;a\n2;b\n";
    assertThat(cli.call("emit", "paid", "--file", "-").lines()).hasSize(2);
    assertThat(cli.call("events", "--limit", "1"))
        .contains("total=2 note=b", "waits for the next tick")
        .doesNotContain("total=1");
  }

  @Test
  void aTrialShowsEachConditionAndStoresNothing() {
    assertThat(cli.call("rules", "test", "paid", "total=5"))
        .containsSubsequence(
            "big: not matched",
            "false  event.total > 100",
            "-      not",
            "Would run 'else' at",
            "shrug");
    assertThat(cli.call("rules", "test", "paid", "total=500", "--json"))
        .contains("\"matched\"", "\"run-1\"");
    assertThat(cli.call("rules", "test", "job.done", "job={}")).contains("No rule listens");
    assertThat(cli.call("events")).isEqualTo("No events.\n");
  }

  @Test
  void eventsShowWhatEachRuleMadeOfThemAndCanBeReplayed() throws IOException {
    cli.write("rules/noted.yaml", "on: paid\nif: event.note == 'x'\nthen: [{run: 'true'}]");
    cli.write("rules/typo.yaml", "on: paid\nthen: [{rnu: 'true'}]");
    cli.expect(1, "rules", "test", "paid", "total=500");
    cli.call("emit", "paid", "total=500");
    cli.call("run-next");
    assertThat(cli.call("events")).contains("big matched (job 1)", "typo broken");
    assertThat(cli.call("events", "1"))
        .contains("total: 500", "typo: broken: rules/typo.yaml:2:9", "events replay 1 --rule");
    assertThat(cli.call("status", "1")).contains("Caused by  event 1 (paid)");
    assertThat(cli.expect(0, "rules").err()).contains("worker check");
    cli.expect(1, "events", "replay", "1", "--rule", "typo");

    cli.write("rules/typo.yaml", "on: paid\nthen: [{run: 'true'}]");
    assertThat(cli.call("events", "replay", "1", "--rule", "typo"))
        .isEqualTo("typo: matched, job 2\n");
    assertThat(cli.job(2)).containsEntry("cause_event", 1L);
  }

  @Test
  void disablingARuleCountsTheJobsThatItLeaves() {
    cli.call("emit", "paid", "total=500");
    cli.call("run-next");
    assertThat(cli.call("rules", "disable", "big")).contains("is off", "1 unfinished job");
    assertThat(cli.call("rules")).containsPattern("big +off +paid +file +Big orders");
    cli.call("rules", "enable", "big");
    assertThat(cli.call("rules", "--json")).contains("\"enabled\" : true");
  }

  @Test
  void anExportedRuleCanBeImportedAndDeleted() throws IOException {
    String yaml = cli.call("rules", "export", "big");
    cli.write("copy.yaml", yaml);
    cli.write("bad.yaml", "on: piad\nthen: [{run: x}]");
    assertThat(cli.call("rules", "import", cli.home + "/copy.yaml")).contains("copy is stored");
    assertThat(cli.call("rules", "export", "copy")).isEqualTo(yaml);
    assertThat(cli.refusal("rules", "import", cli.home + "/bad.yaml")).contains("bad.yaml:1:5: ");
    assertThat(cli.refusal("rules", "delete", "big")).contains("rules/big.yaml");
    cli.call("rules", "delete", "copy");
    assertThat(cli.call("rules")).doesNotContain("copy", "bad");
  }

  @Test
  void aScriptsJobIsTheCauseOnlyInItsOwnHome() throws IOException {
    cli.write("workflows/w.yaml", "steps: [{name: a, run: 'true'}]");
    cli.call("enqueue", "w");
    cli.env.put("WORKER_JOB_ID", "1");
    cli.call("enqueue", "w");
    cli.call("run", "w");
    cli.call("emit", "paid", "total=1");
    assertThat(cli.call("status", "2")).contains("Caused by  job 1");
    assertThat(cli.job(3)).containsEntry("cause_job", 1L);
    assertThat(event(1)).containsEntry("cause_job", 1L);

    cli.env.put("WORKER_HOME", dir.toString());
    cli.call("--home", cli.home.toString(), "enqueue", "w");
    assertThat(cli.call("--home", cli.home.toString(), "status", "4")).doesNotContain("Caused by");
  }

  @Test
  void theCatalogDescribesEveryKind() throws IOException {
    cli.write("types/order.yaml", "load: {command: cat order.json}\nproperties: {total: number}");
    cli.write("events/broken.yaml", "lable: x");
    Console.Result result = cli.expect(0, "catalog");
    assertThat(result.out())
        .containsSubsequence(
            "EVENTS",
            "paid: An order was paid",
            "note   string, optional",
            "CONDITIONS",
            "compare",
            "ACTIONS",
            "emit",
            "TYPES",
            "order",
            "total  number");
    assertThat(result.err()).contains("worker check");
    assertThat(Json.parseObject(cli.call("catalog", "--json")))
        .containsOnlyKeys("events", "conditions", "actions", "types");
  }

  @Test
  void wrongUsageSaysWhatToType() {
    assertThat(cli.refusal("rules", "enabel", "big")).contains("did you mean 'enable'");
    assertThat(cli.refusal("rules", "enable")).contains("rules enable NAME");
    assertThat(cli.refusal("rules", "enable", "bgi")).contains("did you mean 'big'");
    assertThat(cli.refusal("rules", "import", "-")).contains("--name");
    assertThat(cli.refusal("events", "paid")).contains("--event");
    assertThat(cli.refusal("events", "replay")).contains("events replay ID");
    assertThat(cli.refusal("events", "7")).contains("no event 7");
  }
}
