# events EVENTS_OF_EACH_KIND
# Times the matching of a backlog against 1,000 rules, ten on each of 100 events.
# shellcheck shell=bash disable=SC2154 # app/bench/run sets worker and scratch.
[ $# = 1 ] || usage
mkdir "$WORKER_HOME/events" "$WORKER_HOME/rules"

for event in $(seq 100); do
  echo 'fields: {n: int}' >"$WORKER_HOME/events/e$event.yaml"
  for rule in $(seq 10); do
    # The delay keeps the jobs from running, so that only matching is timed.
    echo "{on: e$event, if: 'event.n % 100 == $rule', delay: 1d, then: [{uses: log, with: {message: hi}}]}" \
      >"$WORKER_HOME/rules/r$event-$rule.yaml"
  done
done
timed 'first tick, which checks the rules' run-next
timed 'idle tick' run-next

# One real emit, copied by SQL to the other kinds: a hundred commands would only add start-ups.
seq "$1" | sed 's/.*/{"n": &}/' | "$worker" emit e1 --file - >/dev/null
sqlite3 "$WORKER_HOME/state/worker.db" "
  insert into events (name, created_at, depth, globals, fields)
  select 'e' || value, created_at, depth, globals, fields from events cross join generate_series(2, 100)"
timed "tick with $(($1 * 100)) events" run-next --budget 10m
sqlite3 "$WORKER_HOME/state/worker.db" "
  select count(matched_at) || ' matched, ' || (select count(*) from jobs) || ' jobs' from events"
