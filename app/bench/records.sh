# records ROWS...
# Times the import and export of records, each size in a new home. With WORKER_DB, give one size
# and an empty database.
# shellcheck shell=bash disable=SC2154 # app/bench/run sets worker and scratch.
[ $# -gt 0 ] || usage

for rows in "$@"; do
  WORKER_HOME="$scratch/$rows"
  mkdir -p "$WORKER_HOME/records"
  echo 'fields: {path: {type: string, unique: true}, bytes: int, price: number, meta: json}' \
    >"$WORKER_HOME/records/media.yaml"
  "$worker" records media count >/dev/null
  { echo path,bytes,price,meta && seq "$rows" | sed 's|.*|photos/&.jpg,&,&.50,[&]|'; } >"$scratch/in.csv"
  timed "import $rows" records media import "$scratch/in.csv"
  timed "export $rows" records media export "$scratch/out.csv"
  [ "$(wc -l <"$scratch/out.csv")" -eq $((rows + 1)) ]
done
