#!/bin/sh
# Times a loop of 1,000 items in a job with 1 kB of data that it never changes, and with 3.9 MB.
# Usage: app/bench/data [ROUNDS]. WORKER_DB may name an empty PostgreSQL database.
set -eu
worker=$(dirname "$0")/../bin/worker
WORKER_HOME=$(mktemp -d)
export WORKER_HOME
trap 'rm -rf "$WORKER_HOME"' EXIT

mkdir "$WORKER_HOME/workflows"
seq 1000 >"$WORKER_HOME/items"
echo 'steps: [{name: each, for-each: {lines: items}, run: "true"}]' >"$WORKER_HOME/workflows/script.yaml"
# shellcheck disable=SC2016 # The worker expands these.
echo 'steps: [{name: each, for-each: {lines: items}, uses: log, with: {message: "${{ data.name }} ${{ item }}"}}]' \
  >"$WORKER_HOME/workflows/action.yaml"
rows() {
  seq "$1" | awk 'BEGIN { printf "{\"name\": \"x\", \"rows\": [" }
    { printf "%s{\"id\":%d,\"text\":\"%078d\"}", (NR > 1 ? "," : ""), $1, $1 } END { print "]}" }'
}
rows 10 >"$WORKER_HOME/small.json"
rows 39000 >"$WORKER_HOME/large.json"

for _ in $(seq "${1:-5}"); do
  for body in script action; do
    for size in small large; do
      id=$("$worker" enqueue $body --data "@$WORKER_HOME/$size.json")
      /usr/bin/time -f "$body $size: %e s, %M KB" "$worker" run-next --budget 10m
      "$worker" status "$id" --json | grep -q '"state" : "done"'
    done
  done
done
