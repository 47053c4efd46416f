# loops ITEMS...
# Times loops with an empty Java body, over each kind of source. The unbatched one always has
# 50,000 items.
# shellcheck shell=bash disable=SC2154 # app/bench/run sets worker and scratch.
[ $# -gt 0 ] || usage

for items in "$@"; do
  WORKER_HOME="$scratch/$items"
  mkdir -p "$WORKER_HOME/plugins" "$WORKER_HOME/folder"
  cat >"$WORKER_HOME/plugins/Loops.java" <<'JAVA'
import dev.stepworker.api.*;

public final class Loops implements Plugin {
  @Override
  public void register(Registry registry) {
    registry.add(loop("lines", Source.lines("lines"), 100));
    registry.add(loop("csv", Source.csv("items.csv"), 100));
    registry.add(loop("files", Source.files("folder"), 100));
    registry.add(loop("sql", Source.sql("own", "select a, b from items", "a", "b"), 1000));
    registry.add(loop("unbatched", Source.lines("few"), 1));
  }

  private static Workflow loop(String name, Source source, int batch) {
    return Workflow.named(name).step(Step.forEach("each", source, (job, item) -> {}).batch(batch)).build();
  }
}
JAVA
  (
    cd "$WORKER_HOME" || exit
    echo 'databases: {own: own.db}' >worker.yaml
    seq "$items" >lines
    seq 50000 >few
    { echo a,b,c && sed 's/.*/&,name &,&.50/' lines; } >items.csv
    (cd folder && xargs touch <../lines)
    sqlite3 own.db "create table items (a int, b int, primary key (a, b));
      insert into items select value / 10, value % 10 from generate_series(1, $items)"
    sync
  )
  for loop in lines csv files sql unbatched; do
    id=$("$worker" enqueue $loop)
    timed "$loop $items" run-next --budget 10m
    expect_done "$id"
  done
done
