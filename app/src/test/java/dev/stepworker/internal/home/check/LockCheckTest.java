package dev.stepworker.internal.home.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.internal.home.InHome;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LockCheckTest extends InHome {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          lock: [a, "${{ job.id }}"]          | 2:11 | there is no 'job' here
          lock: ${{ now }}                    | 2:7  | there is no 'now' here
          lock: ${{ secrets.KEY }}            | 2:7  | there is no 'secrets' here
          lock: ${{ data.custmer }}           | 2:7  | did you mean 'customer'
          lock: ${{ data.customer + }}        | 2:7  | in the expression
          lock: ""                            | 2:7  | must not be empty
          lock: "a\\nb"                       | 2:7  | use one line
          lock: {disk: 2}                     | 2:7  | lock:
          own-place: perhaps                  | 2:12 | true or false
          """)
  void mistakeIsReportedWithItsLine(String yaml, String place, String cause) throws IOException {
    write("workflows/w.yaml", "inputs: {customer: string}\n" + yaml + "\n" + ONE_STEP);
    assertThat(problems())
        .singleElement()
        .asString()
        .startsWith("workflows/w.yaml:" + place)
        .contains(cause);
  }

  @Test
  void scheduleMustGiveWhatTheLocksNeed() throws IOException {
    write("workflows/w.yaml", "lock: ${{ data.site }}\nschedule: '* * * * *'\n" + ONE_STEP);
    assertThat(problems()).singleElement().asString().contains("cannot work out the lock");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          locks: {disk: 0}              | between 1 and 10000
          locks: {"c-${{ data.c }}": 2} | write its whole name
          locks: [disk]                 | 'key: value'
          """)
  void wrongLimitIsReported(String yaml, String cause) throws IOException {
    write("worker.yaml", yaml);
    assertThat(problems()).singleElement().asString().startsWith("worker.yaml:1:").contains(cause);
  }
}
