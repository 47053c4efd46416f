package dev.stepworker.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.RecordFilter;
import dev.stepworker.support.ProcessHome;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("any-database")
class RecordsIT extends FaultTestBase {
  @Test
  void writesAndTheirEventsCountOnceThroughKills() {
    home.write(
        "records/counter.yaml",
        "fields: {name: {type: string, unique: true}, hits: {type: int, default: 0}}");
    home.write(
        "workflows/w.yaml",
        "steps: [{name: a, for-each: {command: seq 1500}, uses: record.increment, with: {type:"
            + " counter, match: {name: home}, field: hits}}]");
    long id = enqueue("w");
    LongSupplier done = () -> job(id).progress() == null ? 0 : job(id).progress().done();
    for (int kills = 0; kills < 2; kills++) {
      long seen = done.getAsLong();
      ProcessHome.Running tick = home.start("run-next");
      home.until(() -> done.getAsLong() > seen || seen == 1500);
      kill(tick);
    }
    home.until(() -> home.tick() != null && position(id).equals("done"));
    assertThat(worker().records("counter").find(RecordFilter.all()))
        .singleElement()
        .extracting("hits")
        .isEqualTo(1500L);
    assertThat(worker().events().recent(null, 5000)).hasSize(1500);
  }
}
