# idle [ARCHIVE]
# Installs the tar.gz that `mvn package` has made, or ARCHIVE, and times its idle tick against an
# empty JVM and against a full tick, with 1 and with 200 workflows. It needs hyperfine.
# shellcheck shell=bash disable=SC2154 # app/bench/run sets bench and scratch.
[ $# = 1 ] || set -- "$bench"/../target/stepworker-*.tar.gz
{ [ $# = 1 ] && [ -f "$1" ]; } || usage

mkdir "$scratch/installed" "$WORKER_HOME/workflows"
tar -xzf "$1" -C "$scratch/installed" --strip-components=1
worker=$scratch/installed/bin/worker
export XDG_CACHE_HOME=$scratch/cache
echo 'class E { public static void main(String[] a) {} }' >"$scratch/E.java"
javac "$scratch/E.java"

for workflows in 1 200; do
  for number in $(seq "$workflows"); do
    echo 'steps: [{name: a, run: "true"}]' >"$WORKER_HOME/workflows/w$number.yaml"
  done
  echo "$workflows workflows"
  hyperfine -N -w3 -r30 --style none --export-csv "$scratch/times.csv" \
    -n 'an empty JVM' "java -cp $scratch E" \
    -n 'an idle tick' "$worker run-next" \
    -n 'a full tick' "env WORKER_FULL_TICKS=1 $worker run-next"
  awk -F, 'NR == 2 { jvm = $4 }
    NR > 1 { printf "  %s: median %.1f ms, %.2f times an empty JVM\n", $1, $4 * 1000, $4 / jvm }' \
    "$scratch/times.csv"
done
