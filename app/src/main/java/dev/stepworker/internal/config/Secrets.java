package dev.stepworker.internal.config;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Names;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The values of {@code secrets.env}, and the means to keep them out of stored text. */
public final class Secrets {
  private static final String MASK = "***";

  /** Masking shorter values would garble ordinary text, and give them away by where it does. */
  private static final int SHORTEST_MASKED = 4;

  private final Map<String, String> values;
  private final List<String> masked;
  private @Nullable List<EncodedSecret> encoded;

  public Secrets(Map<String, String> values) {
    this(values, List.of());
  }

  /**
   * Also masks {@code hidden}, such as the passwords of databases, without giving them to steps.
   */
  public Secrets(Map<String, String> values, Collection<String> hidden) {
    this.values = Collections.unmodifiableMap(new LinkedHashMap<>(values));
    masked = new ArrayList<>(values.values());
    masked.addAll(hidden);
    masked.removeIf(value -> value.length() < SHORTEST_MASKED);
    // Longest first, so that a secret which contains another is masked whole.
    masked.sort((a, b) -> b.length() - a.length());
  }

  public Map<String, String> values() {
    return values;
  }

  public String get(String name) {
    String value = values.get(name);
    if (value == null) {
      throw new BadInputException(
          "there is no secret '"
              + name
              + "': add it to secrets.env"
              + Names.didYouMean(name, values.keySet()));
    }
    return value;
  }

  public String mask(String text) {
    String result = text;
    for (String secret : masked) {
      result = result.replace(secret, MASK);
    }
    return result;
  }

  /** As {@link #mask}, and also where a secret is escaped as in a URL or in JSON. */
  public String maskEncoded(String text) {
    String result = text;
    for (int i = 0; i < masked.size(); i++) {
      result = encoded().get(i).replace(result.replace(masked.get(i), MASK), MASK);
    }
    return result;
  }

  private synchronized List<EncodedSecret> encoded() {
    if (encoded == null) {
      encoded = masked.stream().map(EncodedSecret::new).toList();
    }
    return encoded;
  }

  /** How much of {@code text} can be masked now, whatever text follows it. */
  public int settledLength(String text) {
    int settled = text.length();
    boolean moved = true;
    while (moved) {
      moved = false;
      for (String secret : masked) {
        for (int at = Math.max(0, settled - secret.length() + 1); at < settled; at++) {
          if (text.regionMatches(at, secret, 0, Math.min(secret.length(), text.length() - at))) {
            settled = at;
            moved = true;
          }
        }
      }
    }
    return settled;
  }
}
