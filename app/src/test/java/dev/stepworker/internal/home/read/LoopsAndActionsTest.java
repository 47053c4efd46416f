package dev.stepworker.internal.home.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.Action;
import dev.stepworker.api.Body;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.FileFormat;
import dev.stepworker.api.Job;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Plugin;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.home.InHome;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoopsAndActionsTest extends InHome {
  private record Described(String name, List<Field> parameters, boolean seesSecrets)
      implements Action {
    @Override
    public Outcome run(Job job, Use use) {
      return Outcome.done();
    }
  }

  private static final Plugin PING =
      registry ->
          registry.add(
              new Described(
                  "ping",
                  List.of(
                      Field.of("ports", FieldType.listOf(FieldType.INT)),
                      Field.of("token", FieldType.STRING).optional()),
                  true));

  private Step step(String keys) throws IOException {
    write("workflows/w.yaml", "steps:\n- {name: a, " + keys + "}\n");
    return open(PING).definitions().workflow("w").steps().get(0);
  }

  /** In each case, ^ marks the place of the one problem. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
              uses: ^lgo, with: {message: a}, save-as: b | did you mean 'log'
              uses: log, with: {^mesage: a} | did you mean 'message'
              uses: ^log | add message (string)
              uses: log, with: ^hello | expected 'key: value'
              uses: log, with: {message: ^null} | it is required
              uses: log, with: {message: ^[a]} | not of type string
              uses: enqueue, with: {workflow: w, priority: ^high} | not a whole number
              uses: enqueue, with: {workflow: w, delay: ^soon} | soon
              uses: ping, with: {ports: ^['${{ data.a }}', x]} | not a whole number
              uses: log, with: {message: a}, save-as: ^b | has no result
              run: a, save-as: ^b | needs 'uses'
              run: a, ^with: {b: c} | is for an action
              uses: set, with: {a: [b, ^'${{ secrets.A }}']} | secrets are not available
              uses: set, with: {a: ^'${{ item.id }}'} | no 'item' here
              run: a, env: {A: ^'${{ size(item) }}'} | no 'item' here
              run: a, for-each: {list: [a]}, if: ^item == 'a' | no 'item' here
              run: a, for-each: {lines: ^'${{ item }}'} | no 'item' here
              run: a, for-each: ^[a, b], batch: 2 | name a source
              run: a, for-each: ^{file: a} | did you mean 'files'
              run: a, for-each: ^{files: a, lines: b} | one source
              run: a, for-each: {files: ^''} | path is empty
              run: a, for-each: {lines: a, ^separator: b} | unknown key 'separator'
              run: a, for-each: {csv: a, encoding: ^klingon} | unknown encoding
              run: a, for-each: {csv: a, header-row: ^0} | at least 1
              run: a, for-each: {list: ^data.ids} | is not a list
              run: a, for-each: {command: ^'ls ${{ data.a }}'} | never becomes code
              run: a, for-each: {files: a, glob: ^'*.{jpg'} | glob
          run: a, for-each: {sql: q, database: ^shpo, key: id} | did you mean 'shop'
          run: a, for-each: ^{sql: q, database: shop} | add 'key'
          run: a, for-each: {sql: ^'q ${{ data.a }}', database: shop, key: id} | never becomes code
          uses: sql, with: {database: ^shpo, sql: q} | did you mean 'shop'
          uses: sql, with: {database: shop, sql: ^'q ${{ data.a }}'} | never becomes code
          run: a, batch: ^2 | is for loops
              run: a, for-each: {list: []}, on-error: ^contnue, max-failed: 1 | did you mean 'continue'
              run: a, for-each: {list: []}, max-failed: ^1 | on-error: continue
          """)
  void aMistakeIsReportedOnceAtItsPlace(String keys, String message) throws IOException {
    write("worker.yaml", "databases: {shop: shop.db}");
    String line = "- {name: a, " + keys + "}\n";
    write("workflows/w.yaml", "steps:\n" + line.replace("^", ""));
    assertThat(open(PING).definitions().problems())
        .singleElement()
        .asString()
        .startsWith("workflows/w.yaml:2:" + (line.indexOf('^') + 1) + ":")
        .contains(message);
  }

  @Test
  void aLoopsKeysGoInAnyOrder() throws IOException {
    Step step =
        step(
            "max-failed: 3, on-error: continue, batch: 50, env: {A: '${{ item.a }}'}, for-each:"
                + " {header-row: 2, separator: tab, csv: a.csv, encoding: cp1252}, run: a");
    assertThat(List.of(step.isLong(), step.batch(), step.onError(), step.maxFailed()))
        .containsExactly(true, 50, OnError.CONTINUE, Optional.of(3));
    FileFormat format = ((Source.Csv) step.source().orElseThrow()).format();
    assertThat(format.separator()).contains('\t');
    assertThat(format.headerRow()).contains(2);
    assertThat(format.encoding()).contains(Charset.forName("windows-1252"));
  }

  @Test
  void onlyTheVariableItemNeedsALoop() throws IOException {
    assertThat(step("run: a, if: \"data.item == 'item' && data.items.all(item, item > 0)\"").when())
        .isPresent();
  }

  @Test
  void anActionThatAsksForSecretsSeesThem() throws IOException {
    assertThat(
            step("uses: ping, with: {ports: '${{ data.ports }}', token: '${{ secrets.A }}'}")
                .body())
        .isInstanceOf(Body.Uses.class);
  }

  @Test
  void builtInActionsLoadNoPlugin() {
    AtomicBoolean loaded = new AtomicBoolean();
    Definitions definitions = open(registry -> loaded.set(true)).definitions();
    assertThat(definitions.action("log").name()).isEqualTo("log");
    assertThat(loaded).isFalse();
    assertThatThrownBy(() -> definitions.action("other"))
        .hasMessageContaining("use one of abort, emit, enqueue");
    assertThat(loaded).isTrue();
  }

  @Test
  void aClashOrAnUnusableDescriptionIsAProblem() {
    Definitions definitions =
        open(
                PING,
                PING,
                registry -> registry.add(new Described("log", List.of(), false)),
                registry -> registry.add(new Described("a b", List.of(), false)))
            .definitions();
    assertThat(definitions.problems())
        .hasSize(3)
        .asString()
        .contains("'ping' is already defined", "'log' is built in", "cannot name an action");
    assertThat(definitions.action("log").parameters()).hasSize(1);
  }
}
