#!/bin/sh
# Stands in for a shop's services, with files in out/shop. Every command is safe to repeat.
set -eu
shop=$WORKER_HOME/out/shop
mkdir -p "$shop/reserved" "$shop/charged" "$shop/shipped"

case $1 in
  stop) touch "$shop/stopped" ;;
  start) rm -f "$shop/stopped" ;;
  dump)
    if [ ! -e "$shop/stopped" ]; then
      echo "The shop is running, so a dump would not be consistent." >&2
      exit 1
    fi
    cat "$WORKER_HOME"/shop/*.json
    ;;
  # A call that is repeated has the same key, so it replaces its own file.
  take) echo "$DATA_ORDER" > "$shop/reserved/$WORKER_IDEMPOTENCY_KEY" ;;
  charge) echo "$DATA_TOTAL" > "$shop/charged/$WORKER_IDEMPOTENCY_KEY" ;;
  # An undo finds its step's work by that step's key. There may be none.
  return) rm -f "$shop/reserved/$WORKER_UNDO_KEY" ;;
  refund) rm -f "$shop/charged/$WORKER_UNDO_KEY" ;;
  ship) [ "${DATA_FAIL:-}" = ship ] || touch "$shop/shipped/$DATA_ORDER" ;;
  *)
    echo "There is no command $1." >&2
    exit 2
    ;;
esac

# Except for ship, which has no undo, the work is done by now, as with a request that times out.
if [ "${DATA_FAIL:-}" = "$WORKER_STEP" ]; then
  echo "Step $WORKER_STEP fails, as you asked." >&2
  exit 1
fi
