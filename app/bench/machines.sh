# machines PLACES PROCESSES...
# Counts the jobs per second of several workers, each with its own home, on Java steps that wait
# 50 ms. PG_URL must name a scratch server, as in postgres://user@host/postgres, on which this
# makes and drops the database stepworker_bench.
# shellcheck shell=bash disable=SC2154 # app/bench/run sets worker and scratch.
[ $# -gt 1 ] || usage
[ -n "${PG_URL-}" ] || usage
set -o pipefail
places=$1
shift
warm=${WARM_SECONDS:-8} counted=${COUNTED_SECONDS:-8}
export WORKER_DB=${PG_URL%/*}/stepworker_bench

drop() { psql -q "$PG_URL" -c 'drop database stepworker_bench with (force)'; }

mkdir -p "$scratch/seed/plugins"
cat >"$scratch/seed/plugins/Nap.java" <<'JAVA'
import dev.stepworker.api.*;

public final class Nap implements Plugin {
  @Override
  public void register(Registry registry) {
    registry.add(Workflow.named("nap").step(Step.instant("nap", job -> Thread.sleep(50))).build());
  }
}
JAVA

for processes in "$@"; do
  psql -q "$PG_URL" -c 'create database stepworker_bench'
  # More than they can finish, even if they start seconds apart.
  seq $((processes * places * 20 * (warm + counted + 10))) | sed 's/.*/{}/' |
    "$worker" --home "$scratch/seed" enqueue nap --file - >/dev/null
  ticks=()
  for n in $(seq "$processes"); do
    cp -a "$scratch/seed" "$scratch/$processes-$n"
    "$worker" --home "$scratch/$processes-$n" run-next --parallel "$places" --budget 10m &
    ticks+=($!)
  done
  # Counting starts once the last process has had its time to warm up.
  until [ "$(psql -At "$WORKER_DB" -c 'select count(*) from leases')" = "$processes" ]; do
    kill -0 "${ticks[@]}"
    sleep 0.2
  done
  sleep "$warm"
  from=$(psql -At "$WORKER_DB" -c 'select (extract(epoch from now()) * 1000)::bigint')
  sleep "$counted"
  kill "${ticks[@]}"
  wait
  psql -At "$WORKER_DB" -c "select '$processes x $places places: '
    || round(count(*) / $counted.0, 1) || ' jobs/s'
    from jobs where state = 'done' and finished_at - $from between 0 and $counted * 1000"
  drop
done
