#!/bin/sh
# Times the import and export of records, each size in a new home. With WORKER_DB, give one size and an empty database.
# Usage: app/bench/records ROWS...
set -eu
worker=$(dirname "$0")/../bin/worker
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

for rows in "$@"; do
  export WORKER_HOME="$scratch/$rows"
  mkdir -p "$WORKER_HOME/records"
  echo 'fields: {path: {type: string, unique: true}, bytes: int, price: number, meta: json}' \
    >"$WORKER_HOME/records/media.yaml"
  "$worker" records media count >/dev/null
  { echo path,bytes,price,meta && seq "$rows" | sed 's|.*|photos/&.jpg,&,&.50,[&]|'; } >"$scratch/in.csv"
  /usr/bin/time -f "import $rows: %e s, %M KB" "$worker" records media import "$scratch/in.csv"
  /usr/bin/time -f "export $rows: %e s, %M KB" "$worker" records media export "$scratch/out.csv"
  [ "$(wc -l <"$scratch/out.csv")" -eq $((rows + 1)) ]
done
