# records ROWS... [URL]
# Times the import and export of records on SQLite, each size in a new home. With the URL of a
# PostgreSQL server, without a database's name, it does the same there, in a database that it makes
# and drops.
# shellcheck shell=bash disable=SC2154 # app/bench/run sets worker and scratch.
server=
if [[ $# -gt 0 && ${!#} == *://* ]]; then
  server=${!#}
  set -- "${@:1:$#-1}"
fi
[ $# -gt 0 ] || usage

# measure DATABASE ROWS
measure() {
  WORKER_HOME="$scratch/$1-$2"
  mkdir -p "$WORKER_HOME/records"
  echo 'fields: {path: {type: string, unique: true}, bytes: int, price: number, meta: json}' \
    >"$WORKER_HOME/records/media.yaml"
  "$worker" records media count >/dev/null
  timed "import $2, $1" records media import "$scratch/in.csv"
  timed "export $2, $1" records media export "$scratch/$1-$2.csv"
  [ "$(wc -l <"$scratch/$1-$2.csv")" -eq $(($2 + 1)) ]
}

for rows in "$@"; do
  { echo path,bytes,price,meta && seq "$rows" | sed 's|.*|photos/&.jpg,&,&.50,[&]|'; } >"$scratch/in.csv"
  WORKER_DB='' measure SQLite "$rows"
  if [ -n "$server" ]; then
    psql -q "$server/postgres" -c 'create database bench_records'
    WORKER_DB=$server/bench_records measure PostgreSQL "$rows"
    psql -q "$server/postgres" -c 'drop database bench_records'
    cmp "$scratch/SQLite-$rows.csv" "$scratch/PostgreSQL-$rows.csv"
  fi
done
