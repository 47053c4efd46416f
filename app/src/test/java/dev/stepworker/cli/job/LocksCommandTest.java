package dev.stepworker.cli.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.cli.Console;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocksCommandTest {
  @Test
  void commandsShowLocksAndRefuseAJobWithoutItsValue(@TempDir Path home) throws IOException {
    Console console = new Console(home);
    console.write(
        "workflows/w.yaml",
        "{lock: [disk, 'c-${{ data.c }}'], own-place: true, steps: [{name: a, sleep: 1h}]}");
    assertThat(console.expect(2, "enqueue", "w").err()).contains("cannot work out the lock");
    console.call("enqueue", "w", "c=x");
    console.call("enqueue", "w", "c=y");
    console.call("run-next");
    assertThat(console.call("status", "2")).containsPattern("Locks:? +disk, c-y");
    assertThat(console.call("why", "2")).contains("the lock 'disk' is held by job 1");
    assertThat(Json.parseObject(console.call("workflows", "w", "--json")))
        .containsEntry("locks", List.of("disk", "c-${{ data.c }}"))
        .containsEntry("own_place", true);
  }
}
