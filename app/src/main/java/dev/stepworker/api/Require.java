package dev.stepworker.api;

import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The builders' checks, which refuse a bad value at the call. */
final class Require {
  private static final Pattern NAME =
      Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{M}\\p{N}_.-]{0,99}");
  private static final Pattern VARIABLE = Pattern.compile("[A-Za-z_][A-Za-z0-9_]*");
  private static final Duration LONGEST = Duration.ofDays(36_500);
  private static final int PRIORITY_BOUND = 1_000_000;

  private Require() {}

  static void that(boolean holds, String problem) {
    if (!holds) {
      throw new BadInputException(problem);
    }
  }

  static String name(String what, String name) {
    if (!NAME.matcher(name).matches()) {
      throw new BadInputException(
          "'"
              + name
              + "' cannot name "
              + what
              + ": use up to 100 letters, digits, '_', '-' and '.', starting with a letter or"
              + " digit");
    }
    return name;
  }

  static String script(String script) {
    that(!script.isBlank(), "the script is empty");
    that(
        !script.contains("${{"),
        "${{ }} is not allowed in a script, so that data never becomes code: use \"$DATA_NAME\", or"
            + " pass the value through env");
    return script;
  }

  static String line(String what, String text, int longest) {
    that(
        !text.isBlank()
            && text.length() <= longest
            && text.chars().noneMatch(Character::isISOControl),
        what + " must be one line of 1 to " + longest + " characters");
    return text;
  }

  static List<String> withTag(List<String> tags, String tag) {
    that(tags.size() < 100, "a job can have at most 100 tags");
    return Stream.concat(tags.stream(), Stream.of(line("a tag", tag, 100))).distinct().toList();
  }

  static String variable(String name) {
    that(
        VARIABLE.matcher(name).matches(),
        "'" + name + "' cannot name an environment variable: use letters, digits and '_'");
    return name;
  }

  static Duration notNegative(String what, Duration value) {
    that(!value.isNegative(), what + " must not be negative");
    that(value.compareTo(LONGEST) <= 0, what + " must be at most 100 years");
    return value;
  }

  static Duration positive(String what, Duration value) {
    that(!notNegative(what, value).isZero(), what + " must be longer than 0s");
    return value;
  }

  static int atLeast(String what, int least, int value) {
    that(value >= least, what + " must be at least " + least + ", not " + value);
    return value;
  }

  static void exitCodes(Set<Integer> done, Set<Integer> fail) {
    that(!done.isEmpty(), "no exit code counts as success: list at least one under 'done'");
    for (int code : Stream.concat(done.stream(), fail.stream()).sorted().toList()) {
      that(code >= 0 && code <= 255, code + " is not an exit code: use 0 to 255");
      that(
          !done.contains(code) || !fail.contains(code),
          "exit code " + code + " is in both 'done' and 'fail': keep it in one of them");
    }
  }

  static int priority(int value) {
    that(
        value >= -PRIORITY_BOUND && value <= PRIORITY_BOUND,
        "priority must be between -1000000 and 1000000, not " + value);
    return value;
  }

  static <V> Map<String, V> with(Map<String, V> map, String key, V value) {
    Map<String, V> copy = new LinkedHashMap<>(map);
    copy.put(key, value);
    return Collections.unmodifiableMap(copy);
  }

  static Body.Approve approval(String prompt, List<Field> fields) {
    that(!prompt.isBlank(), "the prompt is empty: write the question to ask");
    Set<String> names = new HashSet<>();
    for (Field field : fields) {
      String name = field.name();
      // A decision is saved as one object, which has these four beside the fields.
      that(
          !List.of("approved", "by", "at", "reason").contains(name),
          "every decision has '" + name + "' already: give the field another name");
      that(names.add(name), "the approval has two fields named '" + name + "': rename one");
    }
    return new Body.Approve(prompt, fields, null);
  }
}
