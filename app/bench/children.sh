# children [ROUNDS [URL]]
# Times a parent with 10,000 children and one with 100,000, of which 64 are unfinished at a time. With
# the URL of a PostgreSQL server, without a database's name, it makes and drops a database there.
# shellcheck shell=bash disable=SC2154 # app/bench/run sets worker and scratch.
rounds=${1:-1}
server=${2:-}

for round in $(seq "$rounds"); do
  for children in 10000 100000; do
    WORKER_HOME="$scratch/$round-$children"
    mkdir -p "$WORKER_HOME/workflows"
    if [ -n "$server" ]; then
      psql -q "$server/postgres" -c 'create database bench_children'
      echo "database: $server/bench_children" >"$WORKER_HOME/worker.yaml"
    fi
    cat >"$WORKER_HOME/workflows/child.yaml" <<'YAML'
inputs: {n: int}
steps: [{name: double, uses: set, with: {twice: "${{ 2 * data.n }}"}}]
YAML
    cat >"$WORKER_HOME/workflows/parent.yaml" <<'YAML'
inputs: {children: int}
steps:
  - name: fan
    for-each: {range: {from: 1, to: "${{ data.children }}"}}
    parallel: 64
    workflow: child
    with: {n: "${{ item }}"}
YAML
    "$worker" enqueue parent "children=$children" >/dev/null
    timed "$children children" run-next --budget 60m
    expect_done 1
    "$worker" status --json --limit 0 | grep -q "\"done\" : $((children + 1))"
    [ -z "$server" ] || psql -q "$server/postgres" -c 'drop database bench_children'
  done
done
