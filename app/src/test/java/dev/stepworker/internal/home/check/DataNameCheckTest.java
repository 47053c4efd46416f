package dev.stepworker.internal.home.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.internal.home.InHome;
import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DataNameCheckTest extends InHome {
  private void writeSteps(String first, String second) throws IOException {
    write(
        "workflows/w.yaml",
        "inputs: {total: int}\nsteps:\n- {name: a, %s}\n- {name: b, %s}".formatted(first, second));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          sleep: 1m                     | run: x, if: data.totl > 500
          uses: set, with: {other: 1}   | approve: {prompt: "${{ data.totl }}"}
          uses: log, with: {message: x} | uses: log, with: {message: "${{ data.totl }}"}
          approve: {prompt: x}          | run: x, env: {A: "${{ data['totl'] }}"}
          """)
  void aNameThatNothingCanHaveSetIsWarnedOf(String first, String second) throws IOException {
    writeSteps(first, second);
    assertThat(problems())
        .singleElement()
        .asString()
        .startsWith("workflows/w.yaml:4:")
        .contains("'totl'", "did you mean 'total'");
    assertThat(names(open())).containsExactly("w");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          run: ./x                            | run: x, if: data.totl > 500
          uses: set, with: {totl: 1}          | run: x, if: data.totl > 500
          approve: {prompt: x}, save-as: totl | run: x, if: data.totl.approved
          sleep: 1m                           | run: x, if: has(data.totl) && data.totl > 1
          sleep: 1m                           | run: x, if: "'totl' in data && data.totl > 1"
          sleep: 1m                           | run: x, while: "job.id > 0 ? true : data.totl"
          sleep: 1m                           | run: x, if: data.total > 500
          """)
  void aNameThatMayBeThereIsNot(String first, String second) throws IOException {
    writeSteps(first, second);
    assertThat(problems()).isEmpty();
  }
}
