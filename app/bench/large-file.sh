# large-file ROWS
# Times large changes beside a tick, one of whose jobs writes to the imported record type. The
# longest gap between two calls of its other job is how long the tick had to wait.
# WORKER_DB may name an empty PostgreSQL database.
# shellcheck shell=bash disable=SC2154 # app/bench/run sets worker and scratch.
[ $# = 1 ] || usage
rows=$1

mkdir "$WORKER_HOME/records" "$WORKER_HOME/workflows"
echo "fields: {path: {type: string, unique: true}, bytes: {type: int, default: 0}, price: {type: number, required: false}}" \
  >"$WORKER_HOME/records/media.yaml"
echo "{tags: [bulk], steps: [{name: a, run: 'true'}]}" >"$WORKER_HOME/workflows/idle.yaml"
cat >"$WORKER_HOME/workflows/calls.yaml" <<'YAML'
tags: [beside]
steps:
  - name: each
    for-each: {command: seq 100000}
    run: echo "$ITEM $(date +%s.%N)" >>"$WORKER_HOME/calls"; sleep 0.1
YAML
cat >"$WORKER_HOME/workflows/count.yaml" <<'YAML'
tags: [beside]
steps:
  - name: each
    for-each: {command: seq 100000}
    rate: 5/1s
    uses: record.increment
    with: {type: media, match: {path: counter}, field: bytes}
YAML
{ echo path,bytes,price && seq "$rows" | sed 's|.*|photos/&.jpg,1,&.50|'; } >"$WORKER_HOME/new.csv"
{ echo id,price && seq "$rows" | sed 's|.*|&,&.75|'; } >"$WORKER_HOME/changed.csv"

"$worker" records media save path=counter bytes=2 >/dev/null
"$worker" enqueue calls >/dev/null
"$worker" enqueue count >/dev/null
"$worker" run-next --tag beside --budget 1h &
tick=$!
until [ -s "$WORKER_HOME/calls" ]; do sleep 0.1; done

measure() {
  label=$1
  shift
  from=$(wc -l <"$WORKER_HOME/calls")
  /usr/bin/time -o "$WORKER_HOME/time" -f '%e s, %M KB' "$worker" "$@" >/dev/null
  to=$(wc -l <"$WORKER_HOME/calls")
  while kill -0 "$tick" && [ "$(wc -l <"$WORKER_HOME/calls")" -le "$to" ]; do sleep 0.1; done
  tail -n "+$from" "$WORKER_HOME/calls" | awk -v label="$label $rows: $(cat "$WORKER_HOME/time")" '
    NR > 1 && $2 - last > gap { gap = $2 - last }
    { last = $2 }
    END { printf "%s; the tick waited %.1f s\n", label, gap }'
}

measure "enqueue" enqueue idle --file "$WORKER_HOME/new.csv"
measure "set" set --tag bulk --priority 1
measure "abort" abort --tag bulk
measure "resume" resume --tag bulk
measure "delete jobs" delete --tag bulk --yes
measure "import" records media import "$WORKER_HOME/new.csv"
measure "import changes" records media import "$WORKER_HOME/changed.csv"
measure "delete records" records media delete bytes=1

kill "$tick"
wait "$tick" || true
[ -z "$(cut -d' ' -f1 "$WORKER_HOME/calls" | uniq -d)" ] || { echo "a call was repeated" >&2 && exit 1; }
