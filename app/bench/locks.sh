# locks [ROUNDS [URL]]
# Times a tick of 1,000 free jobs that each take a lock: on an empty database, behind 100,000 jobs
# that wait for one lock, and behind 100,000 that wait for 10,000 locks. With the URL of a PostgreSQL
# server, without a database's name, it makes and drops three databases there.
# shellcheck shell=bash disable=SC2154 # app/bench/run sets worker and scratch.
rounds=${1:-5}
server=${2:-}
cases='0 1 10000'

# Runs a tick, and prints its seconds and the seconds of processor time that it used.
tick() {
  /usr/bin/time -f '%e %U %S' -o "$scratch/time" "$worker" run-next --budget 30m
  awk '{ print $1, $2 + $3 }' "$scratch/time"
}

# Prints the median of column $2 in the file $1.
median() {
  cut -d ' ' -f "$2" "$1" | sort -n | awk '{ value[NR] = $1 } END { print value[int((NR + 1) / 2)] }'
}

# enqueue WORKFLOW JOBS LOCKS spreads the jobs over that many locks.
enqueue() {
  seq "$2" | awk -v name="$1" -v locks="$3" '{ printf "{\"lock\": \"%s-%d\"}\n", name, $1 % locks }' |
    "$worker" enqueue "$1" --file - >/dev/null
}

count() {
  "$worker" status --json --limit 0 | sed -n "s/.*\"$1\" : \([0-9]*\).*/\1/p"
}

for locks in $cases; do
  WORKER_HOME="$scratch/$locks"
  mkdir -p "$WORKER_HOME/workflows"
  if [ -n "$server" ]; then
    psql -q "$server/postgres" -c "create database bench_locks_$locks"
    echo "database: $server/bench_locks_$locks" >"$WORKER_HOME/worker.yaml"
  fi
  cat >"$WORKER_HOME/workflows/held.yaml" <<'YAML'
lock: ${{ data.lock }}
steps: [{name: a, sleep: 30d}]
YAML
  cat >"$WORKER_HOME/workflows/free.yaml" <<'YAML'
lock: ${{ data.lock }}
steps: [{name: a, uses: set, with: {a: 1}}]
YAML
  if [ "$locks" != 0 ]; then
    enqueue held "$locks" "$locks"
    tick >/dev/null
    enqueue held 100000 "$locks"
    tick | awk -v locks="$locks" '{ print "parking 100,000 jobs for " locks " locks, once: " $1 " s" }'
  fi
done

# The cases take turns, so that a busy moment of the machine hits them alike.
for _ in $(seq "$rounds"); do
  for locks in $cases; do
    WORKER_HOME="$scratch/$locks"
    enqueue free 1000 1000
    tick >>"$scratch/$locks.times"
  done
done

for locks in $cases; do
  WORKER_HOME="$scratch/$locks"
  [ "$(count 'done')" = $((rounds * 1000)) ]
  echo "$locks held locks, $(count pending) pending jobs: $(median "$scratch/$locks.times" 1) s," \
    "$(median "$scratch/$locks.times" 2) s of processor time"
  [ -z "$server" ] || psql -q "$server/postgres" -c "drop database bench_locks_$locks"
done
