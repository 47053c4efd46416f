# waiting [ROUNDS]
# Times one event among 100 and among 10,000 jobs that each wait for their own ticket, and then an
# event for each of them.
# shellcheck shell=bash disable=SC2154 # app/bench/run sets worker and scratch.
rounds=${1:-5}

# Runs a tick, and prints its seconds and the blocks of 512 bytes that it wrote.
tick() {
  /usr/bin/time -f '%e %O' -o "$scratch/time" "$worker" run-next --budget 30m
  cat "$scratch/time"
}

# Prints the median of the lines that tick has printed.
report() {
  sort -n | awk -v what="$1" '{ seconds[NR] = $1; blocks[NR] = $2 }
    END { m = int((NR + 1) / 2); printf "  %s: %.2f s, %.1f MB written\n", what, seconds[m], blocks[m] / 2048 }'
}

tickets() {
  seq "$1" "$2" | sed 's/.*/{"ticket": &}/'
}

for jobs in 100 10000; do
  WORKER_HOME="$scratch/$jobs"
  mkdir -p "$WORKER_HOME/events" "$WORKER_HOME/workflows"
  echo 'fields: {ticket: int}' >"$WORKER_HOME/events/decided.yaml"
  cat >"$WORKER_HOME/workflows/w.yaml" <<'YAML'
inputs: {ticket: int}
steps: [{name: a, wait-for: {event: decided, if: event.ticket == data.ticket}}]
YAML
  echo "$jobs waiting jobs"
  tickets 1 "$jobs" | "$worker" enqueue w --file - >/dev/null
  tick | report 'reaching the wait'
  for round in $(seq "$rounds"); do
    "$worker" emit decided "ticket=-$round" >/dev/null
    tick
  done | report 'an event for none'
  for round in $(seq "$rounds"); do
    "$worker" emit decided "ticket=$round" >/dev/null
    tick
  done | report 'an event for one'
  tickets $((rounds + 1)) "$jobs" | "$worker" emit decided --file - >/dev/null
  tick | report 'an event for each'
  sqlite3 "$WORKER_HOME/state/worker.db" "select '  ' || count(*) || ' ' || state from jobs group by state"
done
