package dev.stepworker.internal.home.yaml;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.home.InHome;
import dev.stepworker.model.Problem;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DamagedFilesTest extends InHome {
  private static final String WORKFLOW =
      """
      title: Run ${{ data.n + 1 }}
      inputs: {n: {type: int, default: 1, options: [1, 2]}, m: {type: "map<json>", default: {a: [1.5]}}}
      retry: &r {max-attempts: 2, delay: 1s}
      steps:
        - &s {name: a, run: "echo \\u00e9", retry: *r, env: {A: !!str b}}
        - <<: *s
          name: b
          if: has(data.m.a) && 'x' != "y"
          run: |
            true
      """;
  private static final String MARKS = "{}[]:,-?&*!|>'\"#%\\$ \n\t0.é";

  @Test
  void anyDamageGivesTheWorkflowOrAOneLineProblem() throws IOException {
    Random random = new Random(17);
    for (int i = 0; i < 1000; i++) {
      StringBuilder text = new StringBuilder(WORKFLOW);
      for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
        int at = random.nextInt(text.length());
        text.replace(
            at,
            at + random.nextInt(4),
            String.valueOf(MARKS.charAt(random.nextInt(MARKS.length()))));
      }
      write("workflows/w.yaml", text.toString());
      Definitions definitions = open().definitions();
      List<Problem> errors =
          definitions.problems().stream().filter(problem -> !problem.warning()).toList();
      assertThat(definitions.workflows().isEmpty()).as("%s", text).isEqualTo(!errors.isEmpty());
      assertThat(errors)
          .allSatisfy(
              problem -> assertThat(problem.toString()).matches("workflows/w.yaml:\\d+:\\d+: .+"));
    }
  }
}
