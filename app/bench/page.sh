# page [EMPTY_POSTGRES_URL]
# Times the pages with a million jobs and a million records: the first answer, then the median of
# nine.
# shellcheck shell=bash disable=SC2154 # app/bench/run sets worker and scratch.
WORKER_TOKEN=$(od -An -N16 -tx1 /dev/urandom | tr -d ' ')
export WORKER_TOKEN
mkdir "$WORKER_HOME/workflows" "$WORKER_HOME/records"
echo 'steps: [{name: a, uses: log, with: {message: hi}}]' >"$WORKER_HOME/workflows/quick.yaml"
echo 'fields: {path: {type: string, unique: true}, bytes: int}' >"$WORKER_HOME/records/media.yaml"
for command in 'run quick' 'enqueue quick --delay 30d' run-next; do
  # shellcheck disable=SC2086 # The command is words.
  "$worker" $command >/dev/null 2>&1
done

# Copies of real rows: a week of finished jobs, of which every 50th failed, and 100,000 that wait.
db=$WORKER_HOME/state/worker.db
columns=$(sqlite3 "$db" "select group_concat(name) from pragma_table_info('jobs') where name <> 'id'")
sqlite3 "$db" "
  insert into jobs ($columns) select $columns from (select value from generate_series(2, 100000)) cross join jobs where id = 2;
  insert into jobs ($columns) select $columns from (select value from generate_series(2, 900000)) cross join jobs where id = 1;
  update jobs set finished_at = finished_at - (1000000 - id) * 600 where state = 'done';
  update jobs set state = 'failed', step = 'a', error = 'no' where state = 'done' and id % 50 = 0;
  insert into record_media (path, bytes) select 'photos/' || value || '.jpg', abs(random()) % 100000 from generate_series(1, 1000000)"
if [ $# -gt 0 ]; then
  "$worker" move --to "$1" >/dev/null
  psql -qc vacuum "$1"
  export WORKER_DB="$1"
fi

"$worker" serve --port 0 >"$WORKER_HOME/link" &
server=$!
until [ -s "$WORKER_HOME/link" ]; do kill -0 "$server" && sleep 0.2; done
root=$(sed 's|/?token.*||' "$WORKER_HOME/link")
millis() {
  curl -fsS -o /dev/null -w '%{time_total}\n' -H "Authorization: Bearer $WORKER_TOKEN" "$root$1" | awk '{print int($1 * 1000)}'
}
for path in / /jobs '/jobs?state=done' '/jobs?state=failed' '/jobs?state=pending' '/jobs?workflow=quick&before=500000' \
  '/jobs?q=nowhere' /jobs/500000 /jobs/5 /workflows /workflows/quick /rules /records /records/media /records/media/500000 \
  '/records/media?sort=path' '/records/media?sort=bytes' '/records/media?q=nowhere' /api/jobs /metrics; do
  first=$(millis "$path")
  median=$(for _ in 1 2 3 4 5 6 7 8 9; do millis "$path"; done | sort -n | sed -n 5p)
  printf '%-40s %6s ms first %6s ms median\n' "$path" "$first" "$median"
done
