# parallel [ITEMS]
# Times 2,000 items that each wait 50 ms, one at a time and 16 at a time, in Java and as scripts.
# Then runs ITEMS empty items, a million by default, 8 at a time while the third one hangs.
# shellcheck shell=bash disable=SC2154 # app/bench/run sets worker and scratch.
items=${1:-1000000}
mkdir "$WORKER_HOME/plugins"
seq 2000 >"$WORKER_HOME/few"
seq "$items" >"$WORKER_HOME/many"
cat >"$WORKER_HOME/plugins/Loops.java" <<JAVA
import dev.stepworker.api.*;
import java.util.concurrent.CountDownLatch;

public final class Loops implements Plugin {
  @Override
  public void register(Registry registry) {
    for (int width : new int[] {1, 16}) {
      Step java = Step.forEach("each", Source.lines("few"), (job, item) -> Thread.sleep(50));
      Step script = Step.script("each", "sleep 0.05").forEach(Source.lines("few"));
      registry.add(Workflow.named("java-" + width).step(java.parallel(width)).build());
      registry.add(Workflow.named("script-" + width).step(script.parallel(width)).build());
    }
    CountDownLatch others = new CountDownLatch($items - 1);
    Step hangs = Step.forEach("each", Source.lines("many"), (job, item) -> {
      if (item.text().equals("3")) {
        others.await();
      }
      others.countDown();
    });
    registry.add(Workflow.named("hangs").step(hangs.parallel(8)).build());
  }
}
JAVA
for loop in java-1 java-16 script-1 script-16 hangs; do
  id=$("$worker" enqueue $loop)
  timed "$loop" run-next --budget 1h
  expect_done "$id"
done
