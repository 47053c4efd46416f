package dev.stepworker.internal.home.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Notify;
import dev.stepworker.internal.config.Keep;
import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.home.Home;
import dev.stepworker.internal.home.InHome;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.Problem;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsReaderTest extends InHome {
  @Test
  void settingsAreReadWithTheirSecrets() throws IOException {
    write("secrets.env", "# note\n\nexport PW = 'p#ss =word'\r\nN=8\nEMPTY=\n");
    write(
        "worker.yaml",
        """
        database: postgres://me:${{ secrets.PW }}@db/jobs
        budget: 2m
        parallel: ${{ secrets.N }}
        max-crashes: 1
        zone: Asia/Tokyo
        env: {V: 1.10}
        pass-env: [SSH_AUTH_SOCK]
        globals: {rate: 1.10, shop: {open: true}}
        network-disk: true
        """);
    assertThat(open().secrets().values())
        .isEqualTo(Map.of("PW", "p#ss =word", "N", "8", "EMPTY", ""));
    assertThat(open().settings())
        .isEqualTo(
            new Settings(
                "postgres://me:p#ss =word@db/jobs",
                Duration.ofMinutes(2),
                8,
                1,
                Keep.DEFAULT,
                Duration.ofSeconds(60),
                SettingsDraft.hostName(),
                ZoneId.of("Asia/Tokyo"),
                Map.of("V", "1.10"),
                List.of("SSH_AUTH_SOCK"),
                Json.parseObject("{\"rate\": 1.10, \"shop\": {\"open\": true}}"),
                true,
                null,
                Map.of(),
                Map.of(),
                null,
                Notify.inherited(),
                null));
  }

  @Test
  void aRelativeDatabaseStartsWhereItWasWritten() throws IOException {
    write("worker.yaml", "database: jdbc:sqlite:data/a.db");
    assertThat(open().settings().database()).isEqualTo(dir + "/data/a.db");
    assertThat(Home.open(dir, "b.db", List.of()).settings().database())
        .isEqualTo(Path.of("b.db").toAbsolutePath().toString());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          paralel: 2                              | did you mean 'parallel'
          parallel: 1001                          | between 1 and 1000
          budget: 0s                              | longer than 0s
          zone: Europe/Berln                      | did you mean 'Europe/Berlin'
          database: ':memory:'                    | is a file
          pass-env: [A B]                         | environment variable
          env: {A: '${{ secrets.NONE }}'}         | secrets.env
          env: {A: '${{ data.x }}'}               | not available here
          globals: {a: ['${{ secrets.PW }}']}     | globals get stored
          budget: ${{ secrets.PW }}               | does not fit
          budget: ${{ int(secrets.PW) }}          | in the expression
          """)
  void aWrongSettingIsNamedAndNoSecretWithIt(String yaml, String cause) throws IOException {
    write("secrets.env", "PW=" + "hunter2".repeat(300));
    write("worker.yaml", yaml);
    assertThat(problems())
        .singleElement()
        .asString()
        .startsWith("worker.yaml:1:")
        .contains(cause)
        .doesNotContain("hunter2");
    assertThatThrownBy(this::open)
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void brokenSecretsAreReportedByLineAlone() throws IOException {
    write("secrets.env", "hunter2\nA=\"hunter2\nB=hunter2\nB=hunter2\n");
    assertThat(Home.check(dir)).extracting(Problem::line).containsExactly(1, 2, 4);
    assertThat(problems().toString()).doesNotContain("hunter2");
  }
}
