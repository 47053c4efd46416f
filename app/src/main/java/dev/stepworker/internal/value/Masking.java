package dev.stepworker.internal.value;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Keeps secrets out of values that get stored. */
public final class Masking {
  private Masking() {}

  /** A plain value with every text and key in it masked. */
  public static @Nullable Object apply(@Nullable Object plain, UnaryOperator<String> mask) {
    if (plain instanceof String text) {
      return mask.apply(text);
    } else if (plain instanceof Map<?, ?>) {
      Map<String, @Nullable Object> map = new LinkedHashMap<>();
      Json.object(plain).forEach((key, each) -> map.put(mask.apply(key), apply(each, mask)));
      return map;
    } else if (plain instanceof List<?> elements) {
      List<@Nullable Object> list = new ArrayList<>();
      elements.forEach(each -> list.add(apply(each, mask)));
      return list;
    } else if (plain instanceof Number) {
      // A number that only has a secret's digits among others gives nothing away.
      String masked = mask.apply(Json.text(plain));
      return masked.chars().anyMatch(Character::isDigit) ? plain : masked;
    }
    return plain;
  }
}
