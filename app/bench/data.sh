# data [ROUNDS]
# Times a loop of 1,000 items in a job with 1 kB of data that it never changes, and with 3.9 MB.
# WORKER_DB may name an empty PostgreSQL database.
# shellcheck shell=bash disable=SC2154 # app/bench/run sets worker and scratch.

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
      timed "$body $size" run-next --budget 10m
      expect_done "$id"
    done
  done
done
