package dev.stepworker.manual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.stepworker.cli.Parsers;
import dev.stepworker.manual.ManualPage.Block;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Holds the README and the manual to the product. A block that nothing here covers fails. */
class ManualTest {
  /** Blocks that are not tried, by page and start, and why. */
  private static final Map<String, String> SKIPPED =
      Map.ofEntries(
          Map.entry("postgresql.md apiVersion:", "needs Kubernetes"),
          Map.entry("production.md # /etc/systemd", "needs systemd"),
          Map.entry("page.md location ", "needs nginx"),
          Map.entry("page.md <iframe", "belongs in the reader's own site"),
          Map.entry("install.md <dependency>", "needs a Maven build of its own"),
          Map.entry("loops.md hash (2/5)", "shows a rate, which depends on the machine"),
          Map.entry("children.md Children:", "shows a moment in a run"),
          Map.entry("children.md jobs wait for each other", "is wrapped to fit the page"),
          Map.entry("history.md $ worker history", "shows weeks of runs; see HistoryCommandTest"),
          Map.entry("home.md worker.yaml ", "lists files"),
          Map.entry("schedules.md PGHOST=", "is a crontab from before the worker"),
          Map.entry(
              "alerts.md backup is failing", "is a message, whose parts ChannelsTest checks"));

  /** Pages whose commands are parsed but not run, and why. */
  private static final Map<String, String> ONLY_PARSED =
      Map.of(
          "README.md", "builds and installs",
          "install.md", "installs",
          "page.md", "starts a server that runs until it is stopped",
          "performance.md", "measures",
          "postgresql.md", "needs a server, and changes the crontab",
          "prompt.md", "changes the crontab",
          "production.md", "changes the crontab and the system's folders");

  /** Output that a test below compares with the real one. */
  private static final String TRIAL = "rules.md thank: not matched";

  private static final String MISTAKE = "types.md rules/thank.yaml:";
  private static final String WHY = "queue.md $ worker why";

  @TempDir Path dir;
  private final List<ManualPage> pages;
  private final List<Block> blocks;

  ManualTest() throws IOException {
    pages = ManualPage.all();
    blocks = pages.stream().flatMap(page -> page.blocks().stream()).toList();
  }

  private ManualHome home() throws IOException {
    return new ManualHome(Files.createTempDirectory(dir, "home"), blocks);
  }

  @TestFactory
  Stream<DynamicTest> everyBlockHolds() {
    return blocks.stream()
        .filter(block -> !block.language().equals("java"))
        .filter(
            block ->
                Stream.concat(SKIPPED.keySet().stream(), Stream.of(TRIAL, MISTAKE, WHY))
                    .noneMatch(block::is))
        .map(
            block ->
                dynamicTest(
                    block.toString(),
                    () -> {
                      try {
                        tryOut(block);
                      } catch (AssertionError e) {
                        throw new AssertionError(block + ": " + e.getMessage(), e);
                      }
                    }));
  }

  private void tryOut(Block block) throws IOException, InterruptedException {
    if (ManualHome.isDefinition(block)) {
      ManualHome home = home();
      home.add(block);
      assertThat(home.run("worker check --json")).containsIgnoringWhitespaces("\"problems\": []");
      return;
    }
    List<List<String>> commands = ManualCommands.in(block.text());
    commands.forEach(ManualCommands::parse);
    if (block.language().equals("sh")) {
      assertThat(new ProcessBuilder("bash", "-n", "-c", block.text()).start().waitFor())
          .as("the shell's verdict on the syntax")
          .isZero();
    } else {
      assertThat(commands)
          .as("commands; else test the block, or say why it is skipped")
          .isNotEmpty();
    }
    if (!commands.isEmpty() && !ONLY_PARSED.containsKey(block.page())) {
      assertThat(commands.stream().flatMap(List::stream))
          .as("words that reach outside the test's home")
          .doesNotContain("cron", "serve", "move", "backup", "--home", "--db");
      ManualHome home =
          block.text().contains("worker approve")
              ? askingHome()
              : busyHome(block.text().contains("failed-items"));
      home.run(block.text());
    }
  }

  /** With jobs 1 to 8, each of which waits for an approval. */
  private ManualHome askingHome() throws IOException {
    ManualHome home = home();
    home.add("approvals.md # workflows/ship");
    home.cli.input = "order,total\n" + "1,600\n".repeat(8);
    home.run("worker enqueue ship --file -; worker run-next");
    return home;
  }

  /** With a job 7, and the files that commands name. */
  private ManualHome busyHome(boolean finished) throws IOException {
    ManualHome home = home();
    home.add("rules.md # rules/thank");
    home.cli.input = "n\n" + "a\n".repeat(7);
    home.cli.write("bills.csv", home.cli.input);
    home.cli.write("recipients.jsonl", "{\"to\": \"ada\"}\n");
    home.run("worker enqueue import --file -" + (finished ? "; worker run --job 7" : ""));
    return home;
  }

  @Test
  void noExcuseOutlivesItsBlock() {
    assertThat(SKIPPED.keySet()).allMatch(key -> blocks.stream().anyMatch(block -> block.is(key)));
    assertThat(pages).map(ManualPage::name).containsAll(ONLY_PARSED.keySet());
    assertThat(pages)
        .filteredOn(page -> page.prose().contains("```"))
        .map(ManualPage::name)
        .as("pages with a block that was not understood")
        .isEmpty();
  }

  @Test
  void commandsInSentencesAndTablesParse() {
    List<String> mentions = new ArrayList<>();
    for (ManualPage page : pages) {
      for (String span : page.spans()) {
        if (span.startsWith("worker ")) {
          mentions.add(span.substring("worker ".length()));
        } else if (span.contains(" ")
            && Parsers.COMMANDS.contains(span.split(" ", 2)[0])
            && (page.name().equals("commands.md")
                || (span.contains(" --") && !page.name().equals("records.md")))) {
          mentions.add(span);
        }
      }
    }
    assertThat(mentions.stream().distinct()).isNotEmpty().allSatisfy(ManualCommands::parseMention);
  }

  @Test
  void linksAndAnchorsLeadSomewhere() throws IOException {
    List<String> broken = new ArrayList<>();
    for (ManualPage page : pages) {
      for (String link : page.relativeLinks()) {
        String[] parts = link.split("#", 2);
        Path target = parts[0].isEmpty() ? page.file() : page.file().resolveSibling(parts[0]);
        if (!Files.exists(target)
            || (parts.length == 2 && !ManualPage.read(target).anchors().contains(parts[1]))) {
          broken.add(page.name() + ": " + link);
        }
      }
    }
    assertThat(pages.get(0).relativeLinks()).isNotEmpty();
    assertThat(broken).isEmpty();
  }

  @Test
  void theJavaCompilesAndItsPluginsRun() throws IOException {
    ManualHome home = home();
    Files.delete(home.cli.home.resolve("types/customer.yaml"));
    // ManualExampleTest runs the blocks of testing.md, which are tests themselves. Those of
    // architecture.md are excerpts from the internals, which a plugin cannot use.
    ManualJava.write(
        blocks.stream()
            .filter(block -> block.language().equals("java"))
            .filter(block -> !List.of("testing.md", "architecture.md").contains(block.page()))
            .toList(),
        home.cli);
    home.cli.write("notes.txt", "a\nb\n");
    home.cli.write(
        "workflows/count.yaml",
        "steps: [{name: a, uses: count-lines, with: {file: notes.txt}, save-as: lines}]");
    home.cli.write(
        "rules/ours.yaml",
        "{on: customer.registered, then: [{run: 'true'}], if: {uses: at-domain, with: {email: '${{"
            + " event.email }}', domain: example.com}}}");
    home.run("worker check");
    assertThat(home.run("worker run countdown; worker run greet name=Ada; worker run count --json"))
        .contains("lift-off", "Hello, Ada", "\"lines\" : 2");
    assertThat(home.run("worker rules test customer.registered email=a@example.com seats=2"))
        .contains("ours: matched")
        .containsPattern("greet-teams.*: matched");
  }

  @Test
  void theOutputShownIsTheRealOne() throws IOException {
    ManualHome home = home();
    home.add("rules.md if:");
    assertThat(home.run("worker rules test invoice.paid email=a total=5"))
        .contains(home.block(TRIAL).text());

    home.cli.write("workflows/dump.yaml", "steps: [{name: write, run: 'true'}]");
    home.cli.write("workflows/upload.yaml", "steps: [{name: send, run: 'true'}]");
    home.run("worker enqueue dump --paused; worker enqueue upload --after 1; worker run-next");
    String[] transcript = home.block(WHY).text().split("\n", 2);
    assertThat(home.run(transcript[0])).isEqualTo(transcript[1]);

    home.cli.write(
        "rules/thank.yaml", "on: order.placed\nif: event.order.totl > 100\nthen: [{run: 'true'}]");
    assertThat(home.cli.expect(1, "check").out()).contains(home.block(MISTAKE).text());
  }

  @Test
  void theDefinitionsThatNeedNoOtherMachineRun() throws IOException, SQLException {
    ManualHome home = home();
    home.add("actions.md steps:");
    assertThat(home.run("worker run example; worker status --workflow report --json"))
        .contains("\"eu\"", "\"us\"");

    home.add("rules.md # rules/thank");
    assertThat(
            home.run(
                "worker emit invoice.paid email=ada total=120; worker run-next; worker logs 4"))
        .contains("thanks, ada");

    home.add("records.md # workflows/double");
    assertThat(
            home.run(
                "worker records media save path=a bytes=2048; worker run double; worker records"
                    + " media list"))
        .contains("4096");

    home.add("rules.md # events/approved");
    assertThat(
            home.run(
                "worker emit approved ticket=4; worker enqueue publish ticket=5; worker emit"
                    + " approved ticket=5; worker run-next; worker status --workflow publish"))
        .contains("1 done");

    home.add("workflows.md # workflows/backup");
    home.run(List.of("run", "backup", "dir=" + home.cli.home.resolve("rules")));
    assertThat(home.cli.home).isDirectoryContaining("glob:**/backup-*.tar.gz");

    home.add("sql.md # worker.yaml");
    home.cli.write("worker.yaml", "databases: {shop: shop.db}");
    try (Connection shop =
            DriverManager.getConnection("jdbc:sqlite:" + home.cli.home.resolve("shop.db"));
        Statement sql = shop.createStatement()) {
      sql.execute("create table carts as select 1 id, '2020' changed union select 2, '2030'");
      home.run("worker run purge before=2025");
      try (ResultSet left = sql.executeQuery("select group_concat(id) from carts")) {
        assertThat(left.getString(1)).isEqualTo("2");
      }
    }
  }
}
