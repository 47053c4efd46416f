package dev.stepworker.web.http;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Masking;
import dev.stepworker.internal.value.Times;
import dev.stepworker.internal.view.FieldFormatter;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Times, numbers and values as one viewer reads them. */
public final class PageFormatter {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("d MMM uuuu, HH:mm:ss", Locale.ENGLISH);

  private final ZoneId zone;
  private final Worker worker;

  PageFormatter(ZoneId zone, Worker worker) {
    this.zone = zone;
    this.worker = worker;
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

  /** The engine words its reasons for a terminal, and their times in the home's zone. */
  public String reason(String text) {
    return sentence(
        Pattern.compile("(\\d{4}-\\d\\d-\\d\\d) (\\d\\d:\\d\\d:\\d\\d)(?= \\((in |\\w+ ago))")
            .matcher(
                text.replaceFirst(
                    "paused until: worker resume \\d+", "paused until someone resumes it"))
            .replaceAll(
                found -> {
                  try {
                    return time(Times.parse(found.group(), worker.zone()));
                  } catch (BadInputException e) {
                    return found.group();
                  }
                }));
  }

  /** A copy without secrets, which could not be found once JSON has escaped them. */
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

  /** Masked first, since half a secret would not be. */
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
