#!/bin/sh
# Times large changes beside a tick, one of whose jobs writes to the imported record type. The
# longest gap between two calls of its other job is how long the tick had to wait.
# Usage: app/bench/large-file ROWS. With WORKER_DB, give an empty database.
set -eu
worker=$(dirname "$0")/../bin/worker
rows=$1
WORKER_HOME=$(mktemp -d)
export WORKER_HOME
home=$WORKER_HOME

mkdir "$home/records" "$home/workflows"
echo "fields: {path: {type: string, unique: true}, bytes: {type: int, default: 0}, price: {type: number, required: false}}" \
  >"$home/records/media.yaml"
echo "{tags: [bulk], steps: [{name: a, run: 'true'}]}" >"$home/workflows/idle.yaml"
cat >"$home/workflows/calls.yaml" <<'YAML'
tags: [beside]
steps:
  - name: each
    for-each: {command: seq 100000}
    run: echo "$ITEM $(date +%s.%N)" >>"$WORKER_HOME/calls"; sleep 0.1
YAML
cat >"$home/workflows/count.yaml" <<'YAML'
tags: [beside]
steps:
  - name: each
    for-each: {command: seq 100000}
    rate: 5/1s
    uses: record.increment
    with: {type: media, match: {path: counter}, field: bytes}
YAML
{ echo path,bytes,price && seq "$rows" | sed 's|.*|photos/&.jpg,1,&.50|'; } >"$home/new.csv"
{ echo id,price && seq "$rows" | sed 's|.*|&,&.75|'; } >"$home/changed.csv"

"$worker" records media save path=counter bytes=2 >/dev/null
"$worker" enqueue calls >/dev/null
"$worker" enqueue count >/dev/null
"$worker" run-next --tag beside --budget 1h &
tick=$!
trap 'kill "$tick" 2>/dev/null || true; rm -rf "$home"' EXIT
until [ -s "$home/calls" ]; do sleep 0.1; done

measure() {
  label=$1
  shift
  from=$(wc -l <"$home/calls")
  /usr/bin/time -o "$home/time" -f '%e s, %M KB' "$worker" "$@" >/dev/null
  to=$(wc -l <"$home/calls")
  while kill -0 "$tick" && [ "$(wc -l <"$home/calls")" -le "$to" ]; do sleep 0.1; done
  tail -n "+$from" "$home/calls" | awk -v label="$label $rows: $(cat "$home/time")" '
    NR > 1 && $2 - last > gap { gap = $2 - last }
    { last = $2 }
    END { printf "%s; the tick waited %.1f s\n", label, gap }'
}

measure "enqueue" enqueue idle --file "$home/new.csv"
measure "set" set --tag bulk --priority 1
measure "abort" abort --tag bulk
measure "resume" resume --tag bulk
measure "delete jobs" delete --tag bulk --yes
measure "import" records media import "$home/new.csv"
measure "import changes" records media import "$home/changed.csv"
measure "delete records" records media delete bytes=1

kill "$tick"
wait "$tick" || true
[ -z "$(cut -d' ' -f1 "$home/calls" | uniq -d)" ] || { echo "a call was repeated" >&2 && exit 1; }
