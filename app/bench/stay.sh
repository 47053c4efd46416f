# stay [JOBS]
# Measures one run-next --stay process: the delay from enqueue returning to the step, its share of
# a core while idle, and its memory over JOBS jobs (100,000) with 200 edits of the home. It uses
# SQLite, and then PostgreSQL if PG_URL names a scratch server, as in postgres://user@host/postgres,
# on which it makes and drops the database stepworker_bench. It needs Linux and a JDK.
# shellcheck shell=bash disable=SC2154 # app/bench/run sets worker and scratch.
set -o pipefail
total=${1:-100000} idle_seconds=${IDLE_SECONDS:-120} samples=${SAMPLES:-200}
rounds=10 edits=${EDITS_PER_ROUND:-20}
[ "$total" -ge "$rounds" ] || usage

# The sender is a process of its own, as an application would be. Both sides read the same clock.
write_programs() {
  mkdir -p "$WORKER_HOME/plugins" "$WORKER_HOME/workflows"
  cat >"$WORKER_HOME/plugins/Steps.java" <<'JAVA'
import dev.stepworker.api.*;
import java.nio.file.*;
import java.time.Instant;

public final class Steps implements Plugin {
  @Override
  public void register(Registry registry) {
    registry.add(Workflow.named("empty").step(Step.instant("a", job -> {})).build());
    registry.add(Workflow.named("stamp").step(Step.instant("a", job -> {
      Instant now = Instant.now();
      Files.writeString(Path.of(System.getenv("WORKER_HOME"), "began"), now + "\n",
          StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    })).build());
  }
}
JAVA
  cat >"$scratch/Sender.java" <<'JAVA'
import dev.stepworker.Worker;
import dev.stepworker.api.*;
import dev.stepworker.model.*;
import java.nio.file.*;
import java.time.*;
import java.util.*;

public final class Sender {
  public static void main(String[] args) throws Exception {
    Path home = Path.of(System.getenv("WORKER_HOME")), began = home.resolve("began");
    int warmUp = 20, samples = Integer.parseInt(args[0]);
    double[] millis = new double[samples];
    Random pauses = new Random(1);
    Files.writeString(began, "");
    try (Worker worker =
        Worker.builder(home).database(System.getenv().getOrDefault("WORKER_DB", "")).open()) {
      for (int n = 0; n < warmUp + samples; n++) {
        // Uneven, so that no polling falls into step with the sender.
        Thread.sleep(50 + pauses.nextInt(200));
        worker.enqueue(NewJob.of("stamp"));
        Instant sent = Instant.now();
        while (Files.readString(began).chars().filter(c -> c == '\n').count() <= n) {
          if (Duration.between(sent, Instant.now()).toSeconds() > 90) {
            throw new IllegalStateException("the job did not start");
          }
          Thread.sleep(20);
        }
        if (n >= warmUp) {
          Instant step = Instant.parse(Files.readAllLines(began).get(n));
          millis[n - warmUp] = Duration.between(sent, step).toNanos() / 1e6;
        }
      }
    }
    Arrays.sort(millis);
    System.out.printf(Locale.ROOT,
        "  from enqueue to the step: median %.1f ms, 95%% within %.1f ms, at most %.1f ms%n",
        millis[samples / 2], millis[samples * 95 / 100], millis[samples - 1]);
  }
}
JAVA
}

await_empty_queue() {
  until "$worker" status --json --limit 0 | tr -d ' \n' | grep '"pending":0,' | grep -q '"running":0,'; do
    kill -0 "$pid"
    sleep 1
  done
}

clock_ticks() { awk '{ print $14 + $15 + $16 + $17 }' "/proc/$pid/stat"; }

measure_delay() {
  classes=$(tr '\0' '\n' <"/proc/$pid/cmdline" | sed -n '/^-cp$/{n;p;}')
  "$jdk/bin/java" -Dslf4j.internal.verbosity=ERROR -cp "$classes" "$scratch/Sender.java" "$samples"
}

measure_idling() {
  before=$(clock_ticks)
  sleep "$idle_seconds"
  awk -v used=$(($(clock_ticks) - before)) -v all=$(($(getconf CLK_TCK) * idle_seconds)) \
    'BEGIN { printf "  idle: %.2f%% of a core\n", 100 * used / all }'
}

# The live heap and the classes are counted after a full collection.
print_memory() {
  "$jdk/bin/jcmd" "$pid" GC.class_histogram | awk -v what="$1" '$1 == "Total" { heap = $3 }
    $4 == "java.lang.Class" { classes = $2 }
    END { printf "  %s: %.1f MB of live heap, %d classes", what, heap / 2^20, classes }'
  awk '/^VmRSS/ { printf ", %d MB resident", $2 / 1024 } /^Threads/ { printf ", %d threads", $2 }' \
    "/proc/$pid/status"
  files=("/proc/$pid/fd"/*)
  echo ", ${#files[@]} open files"
}

# The edits take turns: a workflow, the settings, a plugin and the secrets.
edit() {
  case $(($1 % 4)) in
    0) echo "steps: [{name: s$1, run: 'true'}]" >"$WORKER_HOME/workflows/edited.yaml" ;;
    1) echo "env: {EDIT: '$1'}" >"$WORKER_HOME/worker.yaml" ;;
    2) echo "// edit $1" >>"$WORKER_HOME/plugins/Steps.java" ;;
    3) (umask 077 && echo "KEY=secret-number-$1" >"$WORKER_HOME/secrets.env") ;;
  esac
  sleep 1
}

measure_memory() {
  for round in $(seq "$rounds"); do
    seq $((total / rounds)) | sed 's/.*/{}/' | "$worker" enqueue empty --file - >/dev/null
    for n in $(seq "$edits"); do edit $((round * edits + n)); done
    await_empty_queue
    print_memory "$((round * (total / rounds))) jobs, $((round * edits)) edits"
  done
  "$worker" status --json --limit 0 --workflow empty | grep -q "\"done\" : $((total / rounds * rounds)),"
}

measure() {
  echo "$1"
  WORKER_HOME=$scratch/$1
  write_programs
  WORKER_CRON=0 "$worker" run-next --stay >/dev/null &
  pid=$!
  "$worker" enqueue stamp >/dev/null
  await_empty_queue
  jdk=$(readlink -f "/proc/$pid/exe")
  jdk=${jdk%/bin/java}
  measure_delay
  measure_idling
  measure_memory
  kill "$pid"
  wait "$pid"
}

unset WORKER_DB
measure SQLite
if [ -n "${PG_URL-}" ]; then
  psql -q "$PG_URL" -c 'create database stepworker_bench'
  export WORKER_DB=${PG_URL%/*}/stepworker_bench
  measure PostgreSQL
  psql -q "$PG_URL" -c 'drop database stepworker_bench with (force)'
fi
