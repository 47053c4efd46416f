# history [ROUNDS [URL]]
# Times history, status and metrics with a million jobs, against a home that has none. They are done
# or pending, in one workflow or in 50. With the URL of a PostgreSQL server, without a database's
# name, it makes and drops two databases there.
# shellcheck shell=bash disable=SC2154 # app/bench/run sets worker and scratch.
rounds=${1:-9}
server=${2-}

# in_home NAME ARGS... runs the worker in that home.
in_home() {
  WORKER_DB=${server:+$server/bench_history_$1} "$worker" --home "$scratch/$1" "${@:2}"
}

# fill WORKFLOWS DONE stores a million jobs, of which the first DONE finished in the last hour.
fill() {
  local insert="insert into jobs (workflow, state, step, standing, priority, due_at, created_at, started_at,
      worked_millis, finished_at, tags, invoker, title, data, input)
    select 'w' || (value % $1), case when value <= $2 then 'done' else 'pending' end,
      case when value > $2 then 'a' end, case when value <= $2 then 'returning' else 'new' end, 0, t, t,
      case when value <= $2 then t + value end, case when value <= $2 then value % 900 end,
      case when value <= $2 then t + value + 1 end, '', 'bench', '', '{}', '{}'
    from (select $(($(date +%s) - 3600))000 as t) as start, generate_series(1, 1000000) as value"
  if [ -z "$server" ]; then
    sqlite3 "$scratch/full/state/worker.db" "$insert"
  else
    psql -q "$server/bench_history_full" -c "$insert" -c 'vacuum analyze jobs'
  fi
}

# Alternates between the homes, so that the machine's drift reaches both, and prints the medians.
compare() {
  for _ in $(seq "$rounds"); do
    for home in empty full; do
      start=$(date +%s%N)
      in_home "$home" "$@" >/dev/null
      echo "$home $((($(date +%s%N) - start) / 1000000))"
    done
  done | sort -k1,1 -k2,2n | awk -v what="$*" -v n="$rounds" '{ ms[NR] = $2 }
    END { m = int((n + 1) / 2); printf "  %s: %d ms, %d ms, ratio %.2f\n", what, ms[m], ms[n + m], ms[n + m] / ms[m] }'
}

for shape in '1 1000000' '1 0' '50 1000000' '50 500000'; do
  read -r workflows finished <<<"$shape"
  for home in empty full; do
    mkdir -p "$scratch/$home/workflows"
    for number in $(seq 0 $((workflows - 1))); do
      echo 'steps: [{name: a, uses: log, with: {message: hi}}]' >"$scratch/$home/workflows/w$number.yaml"
    done
    [ -z "$server" ] || psql -q "$server/postgres" -c "create database bench_history_$home"
    in_home "$home" run-next
  done
  fill "$workflows" "$finished"
  echo "workflows: $workflows, done: $finished, pending: $((1000000 - finished))"
  compare history
  compare history w0
  compare status --since 1d
  compare status --prometheus
  for home in empty full; do
    rm -r "${scratch:?}/$home"
    [ -z "$server" ] || psql -q "$server/postgres" -c "drop database bench_history_$home"
  done
done
