# idle [ARCHIVE]
# Installs the tar.gz that `mvn package` has made, or ARCHIVE, and times its idle tick against an
# empty JVM and against a full tick, with 1 and with 200 workflows.
# shellcheck shell=bash disable=SC2154 # app/bench/run sets bench and scratch.
[ $# = 1 ] || set -- "$bench"/../target/stepworker-*.tar.gz
{ [ $# = 1 ] && [ -f "$1" ]; } || usage

mkdir "$scratch/installed" "$WORKER_HOME/workflows"
tar -xzf "$1" -C "$scratch/installed" --strip-components=1
worker=$scratch/installed/bin/worker
export XDG_CACHE_HOME=$scratch/cache
echo 'class E { public static void main(String[] a) {} }' >"$scratch/E.java"
javac "$scratch/E.java"

# Prints the microseconds that a command takes. Its output goes to a file, as a terminal would make a
# tick run in full.
microseconds() {
  local start=${EPOCHREALTIME/[.,]/}
  "$@" >"$scratch/output" 2>&1 || return
  echo $((${EPOCHREALTIME/[.,]/} - start))
}

# median NAME COMMAND... runs the command three times to warm up, and then times it 21 times.
median() {
  for _ in $(seq 24); do microseconds "${@:2}"; done >"$scratch/times"
  echo "$(tail -n 21 "$scratch/times" | sort -n | sed -n 11p) $1"
}

for workflows in 1 200; do
  for number in $(seq "$workflows"); do
    echo 'steps: [{name: a, run: "true"}]' >"$WORKER_HOME/workflows/w$number.yaml"
  done
  {
    median 'an empty JVM' java -cp "$scratch" E
    median 'an idle tick' "$worker" run-next
    WORKER_FULL_TICKS=1 median 'a full tick' "$worker" run-next
  } >"$scratch/medians"
  echo "workflows: $workflows"
  awk 'NR == 1 { jvm = $1 }
    { time = $1; $1 = ""; printf " %s: %.1f ms, %.2f times an empty JVM\n", $0, time / 1000, time / jvm }' \
    "$scratch/medians"
done
