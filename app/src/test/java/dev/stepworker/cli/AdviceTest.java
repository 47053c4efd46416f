package dev.stepworker.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Messages that must lead to the right next step. */
class AdviceTest {
  @TempDir Path dir;
  Console cli;

  @BeforeEach
  void makeHome() throws IOException {
    cli = new Console(dir);
    cli.write("records/product.yaml", "fields: {sku: {type: string, unique: true}, name: string}");
    cli.write("events/paid.yaml", "fields: {order: string}");
  }

  @Test
  void aConcurrencyLimitClearsWhenItsHolderFinishes() throws IOException {
    cli.write("workflows/w.yaml", "concurrency: 1\nsteps: [{name: a, sleep: 1h}]");
    cli.call("enqueue", "w");
    cli.call("enqueue", "w");
    cli.call("run-next");
    assertThat(cli.call("why", "2"))
        .contains("clears when job 1 finishes", "give up job 1 unfinished with: worker abort 1")
        .doesNotContain("To clear");
    cli.call("pause", "1");
    assertThat(cli.call("why", "2")).contains("To clear: worker resume 1").doesNotContain("abort");
  }

  @Test
  void whyGivesTheErrorThatIsToBeRetried() throws IOException {
    cli.write("workflows/w.yaml", "steps: [{name: a, run: 'echo no route >&2; exit 3'}]");
    cli.call("enqueue", "w");
    cli.run("run-next");
    assertThat(cli.call("why", "1")).contains("retry at", "no route");
  }

  @Test
  void whyAndStatusSayWhenAJobGivesUp() throws IOException {
    cli.write("workflows/w.yaml", "give-up-after: 6h\nsteps: [{name: a, sleep: 1d}]");
    cli.call("enqueue", "w");
    cli.run("run-next");
    Instant first = Instant.parse((String) cli.job(1).get("last_turn_at"));
    assertThat(Instant.parse((String) cli.job(1).get("gives_up_at")))
        .isEqualTo(first.plus(Duration.ofHours(6)));
    assertThat(cli.call("why", "1")).contains("it fails at", "give-up-after");
    assertThat(cli.call("status", "1")).contains("Gives up");
    cli.call("pause", "1");
    assertThat(cli.job(1)).containsEntry("gives_up_at", null);
  }

  @Test
  void checkWarnsOfASecretThatIsNotThere() throws IOException {
    cli.write("secrets.env", "API_TOKEN=4f9c2e71");
    cli.write(
        "workflows/w.yaml",
        """
        env: {A: "${{ secrets.API_TOKN }}"}
        steps:
          - name: a
            run: echo
            env:
              B: ${{ secrets.API_TOKEN + secrets['SECOND'] }}
              C: "${{ has(secrets.MAYBE) ? secrets.MAYBE : 'see secrets.env' }}"
              D: ${{ data.secrets.own }}
          - {name: b, uses: http, with: {url: "${{ secrets.THIRD }}"}}
        """);
    assertThat(cli.call("check").lines().filter(line -> line.contains("no secret")))
        .satisfiesExactlyInAnyOrder(
            line -> assertThat(line).contains("w.yaml:1:", "'API_TOKN'", "mean 'API_TOKEN'"),
            line -> assertThat(line).contains("'SECOND'"),
            line -> assertThat(line).contains("'THIRD'"));
  }

  @Test
  void aDamagedDatabaseComesWithTheStepsToRestoreIt() throws IOException {
    cli.write("state/worker.db", "not a database");
    assertThat(cli.expect(1, "status").err())
        .contains("is damaged", "stop all workers", "worker.db-wal", "cp BACKUP", "start afresh");
  }

  @Test
  void aClashInAnImportNamesTheEarlierLineOrTheStoredRecord() {
    cli.call("records", "product", "save", "sku=A", "name=a");
    cli.input = "sku,name\nB,b\nC,c\nC,d\n";
    assertThat(cli.refusal("records", "product", "import", "-"))
        .contains(":4: ", "is on line 3 too")
        .doesNotContain("taken by");
    cli.input = "sku,name\nB,b\nA,c\n";
    assertThat(cli.refusal("records", "product", "import", "-"))
        .contains("taken by product 1", "give the id 1 to update that record");
    assertThat(cli.call("records", "product", "count")).isEqualTo("1\n");
  }

  @Test
  void checkWarnsOfAWaitThatComparesTextWithANumber() throws IOException {
    String workflow =
        "inputs: {n: %s}\nsteps: [{name: a, wait-for: {event: paid, if: event.order == %s}}]";
    cli.write("workflows/bad.yaml", workflow.formatted("int", "data.n"));
    cli.write("workflows/same.yaml", workflow.formatted("string", "data.n"));
    cli.write("workflows/converted.yaml", workflow.formatted("int", "string(data.n)"));
    assertThat(cli.call("check")).contains("bad.yaml:2:", "never equal").hasLineCount(1);
  }

  @Test
  void eventsNamesTheJobThatTookOne() throws IOException {
    cli.write(
        "workflows/w.yaml", "steps: [{name: a, wait-for: {event: paid, if: event.order == 'x'}}]");
    cli.call("enqueue", "w");
    cli.call("emit", "paid", "order=y");
    cli.call("emit", "paid", "order=x");
    cli.call("run-next");
    cli.call("run-next");
    assertThat(cli.call("events").lines().skip(1))
        .satisfiesExactly(
            line ->
                assertThat(line).contains("order=x", "taken by job 1").doesNotContain("no rule"),
            line -> assertThat(line).contains("order=y", "no rule listened"));
    assertThat(cli.call("events", "2")).contains("Taken by   job 1");
    assertThat(cli.call("events", "1")).doesNotContain("Taken by");
  }

  @Test
  void aMisspelledEventGetsItsName() {
    assertThat(cli.refusal("emit", "payed")).contains("did you mean 'paid'");
  }

  @Test
  void aVerbBeforeTheRecordTypeGetsTheRightOrder() {
    assertThat(cli.refusal("records", "import", "product", "p.csv"))
        .contains("worker records product import");
  }

  @Test
  void aFileAmongTheInputsPointsToItsOption() throws IOException {
    cli.write("workflows/w.yaml", "steps: [{name: a, run: echo}]");
    assertThat(cli.refusal("enqueue", "w", "big.csv")).contains("--file");
    assertThat(cli.refusal("emit", "paid", "big.jsonl")).contains("--file");
  }

  @Test
  void anExportUnderASpreadsheetsNameGetsAWarning() {
    assertThat(cli.expect(0, "records", "product", "export", dir + "/x.xlsx").err())
        .contains("warning", "holds CSV");
    assertThat(cli.expect(0, "records", "product", "export", dir + "/x.csv").err()).isEmpty();
  }
}
