package dev.stepworker.internal.rules;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Texts;

/** Regular expressions of a bounded size, which match in linear time. */
final class Regexes {
  private static final int LONGEST = 1000;
  private static final long MOST_REPEATS = 10_000;
  private static final Pattern REPEAT = Pattern.compile("(\\))?\\{(?:\\d*,)?(\\d{1,4}),?\\}");

  private Regexes() {}

  static Pattern compile(String regex) {
    if (regex.length() > LONGEST || repeats(regex) > MOST_REPEATS) {
      throw new BadInputException(
          "the regular expression is over the limit of 1,000 characters or 10,000 repeats: simplify"
              + " it");
    }
    try {
      return Pattern.compile(regex);
    } catch (PatternSyntaxException e) {
      throw new BadInputException(
          Texts.quote(regex) + " is not a regular expression: " + e.getDescription(), e);
    }
  }

  /** At least as many copies as counted repeats make of any part, since groups may nest. */
  private static double repeats(String regex) {
    double ofGroups = 1;
    int ofOthers = 1;
    for (Matcher repeat = REPEAT.matcher(regex); repeat.find(); ) {
      int count = Math.max(1, Integer.parseInt(repeat.group(2)));
      if (repeat.group(1) == null) {
        ofOthers = Math.max(ofOthers, count);
      } else {
        ofGroups *= count;
      }
    }
    return ofGroups * ofOthers;
  }
}
