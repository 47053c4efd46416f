package dev.stepworker.faults;

import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.model.JobView;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/** The calls that {@link Orders} have noted, in order, and what must hold for them. */
final class OrderTrace {
  /** Each tick is a round. An undo also has the key of the call that it undoes. */
  private record Call(long job, String step, String key, int round, String undoKey) {
    static Call parse(String line) {
      String[] words = line.split(" ", -1);
      return new Call(
          Long.parseLong(words[0]), words[1], words[2], Integer.parseInt(words[3]), words[4]);
    }
  }

  private final List<Call> calls;

  OrderTrace(List<String> lines) {
    calls = lines.stream().map(Call::parse).toList();
  }

  /** A step or a part runs again only with the same key, and after its tick was killed. */
  void assertRepeatsOnlyAfter(Set<Integer> killedRounds) {
    for (List<Call> same :
        calls.stream().collect(groupingBy(call -> call.job() + call.step())).values()) {
      for (int i = 1; i < same.size(); i++) {
        assertThat(same.get(i).key()).as("%s", same).isEqualTo(same.get(0).key());
        assertThat(same.get(i - 1).round())
            .as("%s", same)
            .isIn(killedRounds)
            .isLessThan(same.get(i).round());
      }
    }
  }

  void assertCleanup(JobView job, boolean undoes) {
    List<Call> own = calls.stream().filter(call -> call.job() == job.id()).toList();
    List<String> names = own.stream().map(Call::step).distinct().toList();
    List<String> begun = Orders.STEPS.stream().filter(names::contains).toList();
    List<String> expected = new ArrayList<>(begun);
    // A kill or an abort may come between the checkpoint that announces a call and the call.
    if (undoes && !begun.contains(job.step()) && names.contains("undo-" + job.step())) {
      expected.add("undo-" + job.step());
    }
    for (int i = begun.size() - 1; undoes && i >= 0; i--) {
      Call step = first(own, begun.get(i));
      expected.add("undo-" + step.step());
      assertThat(own).extracting(Call::undoKey).contains(step.key());
    }
    expected.addAll(Orders.FINALLY);
    assertThat(names).as("%s job: %s", job.state(), own).isEqualTo(expected);
  }

  /** The most of these jobs that were between their first call and their last at one time. */
  int mostAtOnce(List<JobView> jobs) {
    List<Long> order = calls.stream().map(Call::job).toList();
    int[] underWay = new int[order.size()];
    for (JobView job : jobs) {
      for (int i = order.indexOf(job.id()); i <= order.lastIndexOf(job.id()); i++) {
        underWay[i]++;
      }
    }
    return Arrays.stream(underWay).max().orElseThrow();
  }

  private static Call first(List<Call> calls, String step) {
    return calls.stream().filter(call -> call.step().equals(step)).findFirst().orElseThrow();
  }
}
