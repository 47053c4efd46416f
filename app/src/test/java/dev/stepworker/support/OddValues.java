package dev.stepworker.support;

import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Values that a job's data can hold, and that code tends to get wrong. */
public final class OddValues {
  private static final List<?> TEXTS =
      list(
          """
          ["", " ", " lead and trail ", "two\\nlines\\n", "\\r\\n", "a\\u0000b", "\\ud83d", "\\ude00x",
           "😀", "\\ufeff\\ufffd\\uffff", "\\u2028\\u0085\\u001b\\u007f", "имя", "007", "1e3", "null",
           "-n", "*", "'\\"\\\\", "$(touch pwned) `id` $HOME", "${{ data.v }}", "a.b-c", "%s ?:x", "{}"]
          """);
  private static final List<?> NUMBERS =
      list(
          """
          [0, -1, 2147483648, 9007199254740993, 9223372036854775807, -9223372036854775808,
           9223372036854775808, -123456789012345678901234567890, 0.0, 1.10, -0.000000001,
           0.10000000000000000001, 12345678.5, 2e3, 1e400, -1e-400, 1e-600, %s, 0.%s]
          """
              .formatted("9".repeat(1000), "1".repeat(999)));
  private static final List<?> OTHERS =
      list(
          """
          [null, true, false, [], {}, [null], [[], {}], {"": null},
           {"\\u0000": 1, "a": 2, "A": 3}, 1e999999999, %s, %s]
          """
              .formatted(
                  "[".repeat(95) + "]".repeat(95), "{\"a\":".repeat(95) + 1 + "}".repeat(95)));

  private OddValues() {}

  private static List<?> list(String json) {
    return (List<?>) Json.parse(json);
  }

  public static List<Object> texts() {
    List<Object> texts = new ArrayList<>(TEXTS);
    texts.add("é".repeat(70_000));
    return texts;
  }

  public static List<Object> numbers() {
    return new ArrayList<>(NUMBERS);
  }

  /** Each odd value alone, and then seeded mixtures of them with odd keys. */
  public static List<Object> all() {
    List<Object> all = texts();
    all.addAll(NUMBERS);
    all.addAll(OTHERS);
    Random random = new Random(24);
    for (int i = 0; i < 12; i++) {
      all.add(Json.plain(mixture(random, 3)));
    }
    return all;
  }

  private static Object mixture(Random random, int depth) {
    if (depth == 0) {
      return pick(random, random.nextBoolean() ? TEXTS : NUMBERS);
    }
    Map<Object, Object> entries = new LinkedHashMap<>();
    for (int left = 1 + random.nextInt(4); left > 0; left--) {
      entries.put(
          Texts.wellFormed((String) pick(random, TEXTS)), mixture(random, random.nextInt(depth)));
    }
    return random.nextBoolean() ? entries : entries.values();
  }

  private static Object pick(Random random, List<?> values) {
    return values.get(random.nextInt(values.size()));
  }
}
