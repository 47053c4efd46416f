package dev.stepworker.internal.schedule;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Texts;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One of a crontab line's five fields. Its values are the bits of a {@code long}. */
enum CronField {
  MINUTE("minute", 0, 59, ""),
  HOUR("hour", 0, 23, ""),
  DAY("day of the month", 1, 31, ""),
  MONTH(
      "month",
      1,
      12,
      "january february march april may june july august september october november december"),
  WEEKDAY("day of the week", 0, 7, "sunday monday tuesday wednesday thursday friday saturday");

  private static final Pattern PART =
      Pattern.compile("(?:\\*|([a-z0-9]+)(?:-([a-z0-9]+))?)(?:/([0-9]{1,9}))?");
  private static final Pattern OTHER_DAY_SYNTAX =
      Pattern.compile("\\?|lw?|l-[0-9]+|[0-9]+[lw]|[a-z]{3}l|.*#.*");

  private final String label;
  private final int least;
  private final int most;
  private final String names;

  CronField(String label, int least, int most, String names) {
    this.label = label;
    this.least = least;
    this.most = most;
    this.names = names;
  }

  static boolean has(long bits, int value) {
    return (bits >> value & 1) == 1;
  }

  long parse(String field, List<String> warnings) {
    long bits = 0;
    for (String part : field.toLowerCase(Locale.ROOT).split(",", -1)) {
      bits |= part(part, warnings);
    }
    // Both 0 and 7 are Sunday.
    return this == WEEKDAY ? (bits | bits >> 7) & 0x7F : bits;
  }

  private long part(String text, List<String> warnings) {
    if (this == WEEKDAY && text.equals("lw")) {
      throw wrong(text, "is in the wrong field: LW belongs in the third, as in \"0 18 LW * *\"");
    }
    if ((this == DAY || this == WEEKDAY) && OTHER_DAY_SYNTAX.matcher(text).matches()) {
      String known =
          this == DAY
              ? "beside numbers, this field takes L (the last day) and LW (the last weekday)"
              : "beside days, this field takes forms like friL (the last) and mon#2 (the second)";
      throw wrong(text, "is not supported: " + (text.equals("?") ? "write *" : known));
    }
    Matcher part = PART.matcher(text);
    if (!part.matches()) {
      throw wrong(text, "is not understood: write it like *, 5, 1-5, 1,3,5 or */2");
    }
    int from = least;
    int to = most;
    if (part.group(1) != null) {
      from = value(part.group(1));
      if (part.group(2) == null && part.group(3) != null) {
        throw wrong(
            text, "has a step but no range: write " + from + "-" + most + "/" + part.group(3));
      }
      to = part.group(2) == null ? from : value(part.group(2));
    }
    if (this == WEEKDAY && to == 0 && from > 0) {
      to = 7;
    }
    if (from > to) {
      throw wrong(text, "runs backwards: write " + from + "-" + most + "," + least + "-" + to);
    }
    int step = part.group(3) == null ? 1 : Integer.parseInt(part.group(3));
    if (step == 0) {
      throw wrong(text, "has a step of 0: use 1 or more");
    } else if (step > to - from + 1) {
      warnings.add(about(text, "steps past the end of its range, and so means only " + from));
    }
    long bits = 0;
    for (int value = from; value <= to; value += step) {
      bits |= 1L << value;
    }
    return bits;
  }

  private int value(String text) {
    if (text.matches("[0-9]{1,9}")) {
      int value = Integer.parseInt(text);
      if (value >= least && value <= most) {
        return value;
      }
    }
    List<String> known = names.isEmpty() ? List.of() : List.of(names.split(" ", -1));
    for (int i = 0; i < known.size(); i++) {
      if (text.length() >= 3 && known.get(i).startsWith(text)) {
        return least + i;
      }
    }
    throw wrong(
        text,
        "does not exist: use "
            + least
            + " to "
            + most
            + (known.isEmpty() ? "" : ", or a name such as " + names.substring(0, 3)));
  }

  BadInputException wrong(String text, String problem) {
    return new BadInputException(about(text, problem));
  }

  private String about(String text, String problem) {
    return "the " + label + " " + Texts.quote(text) + " " + problem;
  }
}
