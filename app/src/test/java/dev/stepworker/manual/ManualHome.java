package dev.stepworker.manual;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.cli.Console;
import dev.stepworker.manual.ManualPage.Block;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A home with what the manual's examples take for granted, into which they are put. */
final class ManualHome {
  private static final String NOTHING = "steps: [{name: a, uses: log, with: {message: hi}}]\n";
  private static final String DATABASES = "databases: {shop: shop.db}\n";
  private static final String HEADER =
      "(?m)^# (worker\\.yaml|secrets\\.env|\\w+/[\\w.-]+\\.yaml)\\b.*\n";

  private static final Map<String, String> GIVEN =
      Map.of(
          "worker.yaml",
          DATABASES + "mail: {host: localhost, from: a@localhost}",
          "secrets.env",
          "API_TOKEN=token\nDB_PASSWORD=password\nSMTP_PASSWORD=password\n"
              + "HEARTBEAT_URL=http://localhost/beat\nPING_KEY=key",
          "events/order.placed.yaml",
          "fields: {order: order}",
          "types/customer.yaml",
          "{load: {command: 'true'}, properties: {email: string}}",
          "workflows/nightly.yaml",
          "schedule: '30 2 * * *'\n" + NOTHING,
          "workflows/import.yaml",
          "steps: [{name: upload, for-each: {list: [1, 0]}, on-error: continue, uses: log, with:"
              + " {message: '${{ 1 / item }}'}}]");

  /** Examples that others build on. */
  private static final List<String> SHARED =
      List.of(
          "rules.md # events/invoice.paid", "types.md # types/order", "records.md # records/media");

  /** The file that a part of a definition belongs in, and the lines that complete it. */
  private static final Map<String, List<String>> PARTS =
      Map.of(
          "home.md mail:", List.of("worker.yaml", ""),
          "rules.md if:", List.of("rules/thank.yaml", "on: invoice.paid\nthen: [{run: 'true'}]"),
          "types.md if:", List.of("rules/thank.yaml", "on: order.placed\nthen: [{run: 'true'}]"),
          "schedules.md schedule: {", List.of("workflows/example.yaml", NOTHING),
          "workflows.md inputs:", List.of("workflows/example.yaml", NOTHING));

  final Console cli;
  private final List<Block> blocks;

  ManualHome(Path dir, List<Block> blocks) throws IOException {
    this.blocks = blocks;
    cli = new Console(dir);
    // Wins over an example's setting, so that no server is ever called.
    cli.env.put("WORKER_DB", dir.resolve("test.db").toString());
    for (Map.Entry<String, String> file : GIVEN.entrySet()) {
      cli.write(file.getKey(), file.getValue());
    }
    for (String name : List.of("report", "mail", "invoice", "sync", "digest", "upload", "dump")) {
      cli.write("workflows/" + name + ".yaml", NOTHING);
    }
    for (String key : SHARED) {
      add(key);
    }
  }

  static boolean isDefinition(Block block) {
    return block.language().equals("yaml")
        || Pattern.compile(HEADER).matcher(block.text()).lookingAt();
  }

  Block block(String key) {
    List<Block> found = blocks.stream().filter(block -> block.is(key)).toList();
    assertThat(found).as("the block '%s'", key).hasSize(1);
    return found.get(0);
  }

  void add(String key) throws IOException {
    add(block(key));
  }

  /** Saves a block where its comments say, or else where its keys suggest. */
  void add(Block block) throws IOException {
    String text = block.text();
    List<String> names = ManualPage.found(HEADER, text).toList();
    Optional<String> part = PARTS.keySet().stream().filter(block::is).findFirst();
    if (!names.isEmpty()) {
      String[] contents = text.split(HEADER, -1);
      assertThat(contents[0]).as("what precedes the first file").isBlank();
      for (int i = 0; i < names.size(); i++) {
        cli.write(names.get(i), contents[i + 1]);
      }
    } else if (part.isPresent()) {
      List<String> place = requireNonNull(PARTS.get(part.get()));
      cli.write(place.get(0), text + place.get(1));
    } else if (text.startsWith("on:")) {
      cli.write("rules/example.yaml", text);
    } else if (text.startsWith("- ")) {
      cli.write("workflows/example.yaml", "steps:\n" + text);

    } else {
      cli.write("workflows/example.yaml", text);
    }
    String settings = Files.readString(cli.home.resolve("worker.yaml"));
    if (!settings.contains("databases:")) {
      cli.write("worker.yaml", settings + DATABASES);
    }
  }

  /** Runs a command of the manual, with its data files in the home, and gives its output. */
  String run(List<String> words) {
    return cli.call(
        words.stream()
            .map(
                word ->
                    word.matches("\\w+\\.(csv|jsonl)") ? cli.home.resolve(word).toString() : word)
            .toArray(String[]::new));
  }

  /** Runs the {@code worker} commands of a script, each of which must succeed. */
  String run(String script) {
    List<List<String>> commands = ManualCommands.in(script);
    assertThat(commands).isNotEmpty();
    return commands.stream().map(this::run).collect(Collectors.joining());
  }
}
