package dev.stepworker.internal.value;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FileFormat;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.TextStyle;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Dates and times as people and spreadsheets write them. */
final class DateText {
  private static final int LONGEST = 100;
  private static final Pattern ISO =
      Pattern.compile("\\d{4}-\\d\\d-\\d\\d(T\\d\\d:\\d\\d[\\d:.]*Z?|.*])?");
  private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? )?";
  private static final String DAY = "(?<day>\\d\\d?)(?:st|nd|rd|th|er|\\.)?";
  private static final String MONTH = "(?<month>\\p{L}{3,})\\.?";
  private static final String YEAR = "(?<year>\\d{4}|\\d\\d)";
  private static final String TIME =
      "(?:(?:t|,? | at"
          + " )(?<hour>\\d\\d?)(?::(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?|(?="
          + " ?[ap]))(?: ?(?<half>[ap])\\.? ?m\\.?)?(?: ?(?<utc>z|utc|gmt))?(?:"
          + " ?(?<offset>[+-]\\d\\d(?::?\\d\\d)?))?)?";

  /** The one form whose day and month may be the other way round. */
  private static final Pattern NUMERIC =
      form("(?<day>\\d\\d?)(?<gap>[-/.]) ?(?<month>\\d\\d?)\\k<gap> ?" + YEAR);

  private static final List<Pattern> FORMS =
      List.of(
          form("(?<year>\\d{4})(?<gap>[-/.])(?<month>\\d\\d?)\\k<gap>(?<day>\\d\\d?)"),
          form("(?<year>(?:19|20)\\d\\d)(?<month>\\d\\d)(?<day>\\d\\d)"),
          NUMERIC,
          form(DAY + "(?: de |[- /])?" + MONTH + "(?: de |,? |[-/])?" + YEAR),
          form(MONTH + "[- ]" + DAY + "(?:,? |[-,])" + YEAR));

  private static final List<String> LANGUAGES = List.of("en", "de", "fr", "es", "it", "nl", "pt");
  private static final Map<String, Map<String, Integer>> MONTHS = new ConcurrentHashMap<>();

  private DateText() {}

  static Instant parse(String text, FileFormat format, ZoneId zone) {
    String tidy = text.length() > LONGEST ? text : Spellings.tidy(text);
    if (tidy.length() <= LONGEST && !ISO.matcher(tidy).matches()) {
      for (Pattern form : FORMS) {
        Matcher parts = form.matcher(tidy.toLowerCase(Locale.ROOT));
        if (parts.matches()) {
          return instant(tidy, parts, format, zone);
        }
      }
    }
    return Times.parse(tidy, zone);
  }

  private static Instant instant(String text, Matcher parts, FileFormat format, ZoneId zone) {
    try {
      String offset = parts.group("offset");
      ZoneId in =
          offset != null
              ? ZoneOffset.of(offset)
              : parts.group("utc") != null ? ZoneOffset.UTC : zone;
      return date(text, parts, format).atTime(time(parts)).atZone(in).toInstant();
    } catch (DateTimeException e) {
      String order =
          format
              .dateOrder()
              .filter(any -> parts.pattern().equals(NUMERIC))
              .map(each -> " with --date-order " + each)
              .orElse("");
      throw new BadInputException(
          Texts.quote(text)
              + " is not a time"
              + order
              + ": write it like 2027-03-01 or 2027-03-01T09:00",
          e);
    }
  }

  private static LocalDate date(String text, Matcher parts, FileFormat format) {
    if (parts.group("year").length() == 2) {
      throw new BadInputException(
          Texts.quote(text) + " is ambiguous: write the year with four digits, as in 2027-03-01");
    }
    int year = number(parts, "year");
    int day = number(parts, "day");
    int month = month(parts.group("month"));
    if (year == 0) {
      throw new DateTimeException("year out of range");
    }
    boolean swapped = parts.pattern().equals(NUMERIC) && isMonthFirst(text, parts, format);
    return LocalDate.of(year, swapped ? day : month, swapped ? month : day);
  }

  private static boolean isMonthFirst(String text, Matcher parts, FileFormat format) {
    if (format.dateOrder().isPresent()) {
      return format.dateOrder().get().equals("mdy");
    }
    int first = number(parts, "day");
    int second = number(parts, "month");
    // Where dates are written with dots, the day comes first.
    if (parts.group("gap").equals(".") || first > 12 || first == second) {
      return false;
    }
    if (second > 12) {
      return true;
    }
    throw new BadInputException(
        Texts.quote(text)
            + " is ambiguous: set --date-order dmy if the day comes first, or mdy if the month"
            + " does");
  }

  private static LocalTime time(Matcher parts) {
    int hour = number(parts, "hour");
    String half = parts.group("half");
    if (half != null && (hour < 1 || hour > 12)) {
      throw new DateTimeException("no such hour");
    }
    String fraction = requireNonNullElse(parts.group("fraction"), "");
    return LocalTime.of(
        half == null ? hour : hour % 12 + (half.equals("p") ? 12 : 0),
        number(parts, "minute"),
        number(parts, "second"),
        Integer.parseInt((fraction + "000000000").substring(0, 9)));
  }

  private static int month(String word) {
    if (Character.isDigit(word.charAt(0))) {
      return Integer.parseInt(word);
    }
    for (String language : LANGUAGES) {
      Integer month = MONTHS.computeIfAbsent(language, DateText::monthNames).get(word);
      if (month != null) {
        return month;
      }
    }
    throw new DateTimeException("no such month");
  }

  private static Map<String, Integer> monthNames(String language) {
    Locale locale = Locale.forLanguageTag(language);
    Map<String, Integer> names = new HashMap<>(Map.of("sept", 9, "mrz", 3));
    for (Month month : Month.values()) {
      for (TextStyle style : List.of(TextStyle.FULL, TextStyle.SHORT, TextStyle.SHORT_STANDALONE)) {
        names.put(
            month.getDisplayName(style, locale).toLowerCase(locale).replace(".", ""),
            month.getValue());
      }
    }
    return names;
  }

  private static int number(Matcher parts, String group) {
    return Integer.parseInt(requireNonNullElse(parts.group(group), "0"));
  }

  private static Pattern form(String date) {
    return Pattern.compile(WEEKDAY + date + TIME);
  }
}
