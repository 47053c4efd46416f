package dev.stepworker.web.http;

import dev.stepworker.Worker;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.reason.ExplainedJob;
import dev.stepworker.internal.reason.Reason;
import dev.stepworker.internal.reason.Wording;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Masking;
import dev.stepworker.internal.value.Times;
import dev.stepworker.internal.view.FieldFormatter;
import dev.stepworker.internal.view.JobFormatter;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Times, numbers and values as one viewer reads them. */
public final class PageFormatter {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("d MMM uuuu, HH:mm:ss", Locale.ENGLISH);

  private final ZoneId zone;
  private final Worker worker;
  private final Wording wording;

  PageFormatter(ZoneId zone, Worker worker) {
    this.zone = zone;
    this.worker = worker;
    wording = new PageWording(time -> time(time) + " (" + Times.relative(time, worker.now()) + ")");
  }

  public ZoneId zone() {
    return zone;
  }

  public String time(Instant time) {
    return TIME.format(time.atZone(zone));
  }

  /** Such as "5m ago". */
  public String relative(Instant time) {
    Instant now = worker.now();
    long seconds = Duration.between(now, time).abs().toSeconds();
    // Whole minutes, so that a live page does not change every second.
    return seconds < 60
        ? (time.isAfter(now) ? "within a minute" : "just now")
        : Times.relative(
            time.isAfter(now)
                ? now.plusSeconds(seconds / 60 * 60)
                : now.minusSeconds(seconds / 60 * 60),
            now);
  }

  public Wording wording() {
    return wording;
  }

  /** The reason as a sentence of its own. */
  public String reason(Reason reason) {
    return sentence(reason.text(wording));
  }

  /** What a list says of a job: why it stands still, or else what it last said. */
  public String note(ExplainedJob job) {
    String reason = job.holds().isEmpty() ? null : job.holds().get(0).text(wording);
    String note = JobFormatter.note(job.view(), reason);
    // A finished job's note is a step's or a person's own text, which keeps its first letter.
    return job.view().state().isUnfinished() && reason != null ? sentence(note) : note;
  }

  /**
   * Returns a copy with secrets masked. It must be made before the value is written as JSON, whose
   * escapes could hide a secret from the masking.
   */
  public @Nullable Object masked(@Nullable Object plain) {
    return Masking.apply(plain, worker::mask);
  }

  /** One field's value, in at most so many characters. */
  public String value(Field field, @Nullable Object plain, int most) {
    Object value = masked(plain);
    String text = value instanceof Boolean flag ? (flag ? "Yes" : "No") : Json.text(value);
    if (value instanceof List<?> list && field.type().name().equals("list")) {
      text =
          list.stream()
              .map(each -> option(field, Json.text(each)))
              .collect(Collectors.joining(", "));
    } else if (field.type().equals(FieldType.TIME)
        && text.matches("\\d{4}-\\d\\d-\\d\\dT[\\d:.]+Z")) {
      text = time(Instant.parse(text));
    }
    return cut(option(field, text), most);
  }

  /** Masks the text and then shortens it, since half a secret would not be recognised. */
  public String cut(String text, int most) {
    String masked = worker.mask(text);
    return masked.codePointCount(0, masked.length()) <= most
        ? masked
        : masked.substring(0, masked.offsetByCodePoints(0, most - 1)) + "…";
  }

  public static String number(long number) {
    return String.format(Locale.ENGLISH, "%,d", number);
  }

  public static String count(long number, String noun) {
    return number(number) + " " + noun + (number == 1 ? "" : "s");
  }

  public static String sentence(String text) {
    return text.isEmpty() ? text : Character.toUpperCase(text.charAt(0)) + text.substring(1);
  }

  /** A label of its own, or else the name as words. */
  public static String label(Field field) {
    return field.label().equals(field.name()) ? spaced(field.name()) : field.label();
  }

  public static String spaced(String name) {
    return sentence(name.replaceAll("[_-]+", " ").strip());
  }

  private static String option(Field field, String text) {
    return FieldFormatter.labels(field).getOrDefault(text, text);
  }
}
