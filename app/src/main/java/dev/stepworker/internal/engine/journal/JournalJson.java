package dev.stepworker.internal.engine.journal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A journal as it is stored. These names are part of the database's format. */
final class JournalJson {
  private JournalJson() {}

  static String write(Journal journal) {
    List<Object> runs = new ArrayList<>();
    journal.runs().forEach(run -> runs.add(write(run)));
    Cleanup cleanup = journal.cleanup();
    return new Out()
        .put("runs", runs)
        .put("cleanups", journal.cleanups() == 0 ? null : journal.cleanups())
        .put("cleanup", cleanup == null ? null : write(cleanup))
        .toString();
  }

  static Journal read(String text) {
    try {
      In in = new In(Json.parse(text));
      return new Journal(
          in.list("runs", JournalJson::run),
          (int) in.number("cleanups"),
          in.object("cleanup", JournalJson::cleanup));
    } catch (RuntimeException e) {
      throw new BadInputException("the record of its steps is damaged: " + Texts.cause(e), e);
    }
  }

  private static Out write(StepRun run) {
    StepRun.Items items = run.items();
    return new Out()
        .put("step", run.step())
        .put("key", run.key())
        .put("undoable", run.undoable())
        .word("outcome", run.outcome())
        .put("error", run.error())
        .put("items", items == null ? null : write(items))
        .put("undone", run.undone())
        .put("superseded", run.superseded())
        .times(run.times());
  }

  private static StepRun run(In in) {
    return new StepRun(
        requireNonNull(in.text("step")),
        in.text("key"),
        in.flag("undoable"),
        StepOutcome.parse(in.text("outcome")),
        in.text("error"),
        in.object("items", JournalJson::items),
        in.flag("undone"),
        in.flag("superseded"),
        times(in));
  }

  private static @Nullable StepTimes times(In in) {
    Instant start = in.time("at");
    return start == null
        ? null
        : new StepTimes(
            start,
            in.has("end") ? start.plusMillis(in.number("end")) : null,
            in.number("ms"),
            in.has("from") ? Long.valueOf(in.number("from")) : null,
            1 + (int) in.number("retries"),
            in.flag("retrying"));
  }

  private static Out write(StepRun.Items items) {
    return new Out()
        .put("done", items.done())
        .put("failed", items.failed())
        .put("skipped", items.skipped())
        .put("total", items.total());
  }

  private static StepRun.Items items(In in) {
    return new StepRun.Items(
        in.number("done"), in.number("failed"), in.number("skipped"), in.number("total"));
  }

  private static Out write(Cleanup cleanup) {
    return new Out()
        .word("state", cleanup.heading().state())
        .put("position", write(cleanup.heading().position()))
        .put("reason", cleanup.heading().reason())
        .time("wake_at", cleanup.wakeAt())
        .put("undoes", cleanup.undoes())
        .put("parts", cleanup.parts().stream().map(JournalJson::write).toList())
        .word("ended_as", cleanup.endedAs())
        .put("given_up", cleanup.givenUp());
  }

  private static Cleanup cleanup(In in) {
    return new Cleanup(
        new JobEnding(
            requireNonNull(in.state("state")),
            requireNonNull(in.object("position", JournalJson::position)),
            in.text("reason")),
        in.time("wake_at"),
        in.flag("undoes"),
        in.list("parts", JournalJson::part),
        in.state("ended_as"),
        in.flag("given_up"));
  }

  private static Out write(CleanupPart part) {
    return new Out()
        .put("name", part.name())
        .put("undoes", part.undoes())
        .word("outcome", part.outcome())
        .put("error", part.error())
        .put("tolerated", part.tolerated())
        .times(part.times());
  }

  private static CleanupPart part(In in) {
    return new CleanupPart(
        requireNonNull(in.text("name")),
        in.has("undoes") ? Integer.valueOf((int) in.number("undoes")) : null,
        StepOutcome.parse(in.text("outcome")),
        in.text("error"),
        in.flag("tolerated"),
        times(in));
  }

  private static Out write(Position position) {
    return new Out()
        .put("step", position.step())
        .put("visit", position.visit())
        .put("repeats", position.repeats())
        .put("attempts", position.attempts())
        .put("error", position.error())
        .time("since", position.since())
        .put("cursor", position.cursor());
  }

  private static Position position(In in) {
    return new Position(
        in.text("step"),
        in.number("visit"),
        in.number("repeats"),
        0,
        (int) in.number("attempts"),
        in.text("error"),
        in.time("since"),
        in.text("cursor"));
  }

  /**
   * A JSON object without its nulls and falses. Every job's checkpoint writes a journal, so this
   * appends text directly, which is much quicker than a generator for each.
   */
  private static final class Out {
    private final StringBuilder members = new StringBuilder(64);

    Out put(String name, @Nullable Object value) {
      if (value != null && !value.equals(false)) {
        members.append(members.isEmpty() ? "\"" : ",\"").append(name).append("\":");
        append(value);
      }
      return this;
    }

    private void append(Object value) {
      if (value instanceof Out object) {
        members.append('{').append(object.members).append('}');
      } else if (value instanceof List<?> list) {
        members.append('[');
        for (int i = 0; i < list.size(); i++) {
          members.append(i == 0 ? "" : ",");
          append(list.get(i));
        }
        members.append(']');
      } else if (value instanceof String text && needsNoEscapes(text)) {
        members.append('"').append(text).append('"');
      } else {
        members.append(value instanceof String ? Json.write(value) : value.toString());
      }
    }

    private static boolean needsNoEscapes(String text) {
      for (int i = 0; i < text.length(); i++) {
        char c = text.charAt(i);
        if (c < ' ' || c > '~' || c == '"' || c == '\\') {
          return false;
        }
      }
      return true;
    }

    @Override
    public String toString() {
      return "{" + members + "}";
    }

    Out word(String name, @Nullable Enum<?> value) {
      return put(name, value == null ? null : value.toString());
    }

    /** The end counts from the start, and the usual values are left out, to keep the text short. */
    Out times(@Nullable StepTimes times) {
      if (times == null) {
        return this;
      }
      long start = times.startedAt().toEpochMilli();
      Instant end = times.finishedAt();
      return put("at", start)
          .put("end", end == null ? null : end.toEpochMilli() - start)
          .put("ms", times.millis() == 0 ? null : times.millis())
          .put("from", times.workingFrom())
          .put("retries", times.attempts() == 1 ? null : times.attempts() - 1)
          .put("retrying", times.awaitsRetry());
    }

    Out time(String name, @Nullable Instant value) {
      return put(name, value == null ? null : value.toEpochMilli());
    }
  }

  private static final class In {
    private final Map<String, @Nullable Object> values;

    In(@Nullable Object plain) {
      values = Json.object(plain);
    }

    boolean has(String name) {
      return values.get(name) != null;
    }

    boolean flag(String name) {
      return Objects.equals(values.get(name), true);
    }

    long number(String name) {
      return (Long) requireNonNullElse(values.get(name), 0L);
    }

    @Nullable String text(String name) {
      return (String) values.get(name);
    }

    @Nullable Instant time(String name) {
      return has(name) ? Instant.ofEpochMilli(number(name)) : null;
    }

    @Nullable JobState state(String name) {
      String word = text(name);
      return word == null ? null : JobState.valueOf(word.toUpperCase(Locale.ROOT));
    }

    <T> @Nullable T object(String name, Function<In, T> read) {
      return has(name) ? read.apply(new In(values.get(name))) : null;
    }

    <T> List<T> list(String name, Function<In, T> read) {
      return ((List<?>) requireNonNull(values.get(name)))
          .stream().map(each -> read.apply(new In(each))).toList();
    }
  }
}
