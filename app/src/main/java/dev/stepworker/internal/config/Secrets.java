package dev.stepworker.internal.config;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Names;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** The values of {@code secrets.env}, and the means to keep them out of stored text. */
public final class Secrets {
  private static final String MASK = "***";

  /**
   * Shorter values are not masked. That would garble ordinary text, and the places of the masks
   * would give the value away.
   */
  private static final int SHORTEST_MASKED = 4;

  private static final int SHORTEST_MASKED_PART = 8;
  private static final Pattern BREAKS = Pattern.compile("\\n|\\\\.");
  private static final Pattern BLANKS = Pattern.compile("[ \\t\\n]+");

  private final Map<String, String> values;
  private final List<SecretPattern> patterns = new ArrayList<>();

  public Secrets(Map<String, String> values) {
    this(values, List.of());
  }

  /**
   * Also masks {@code hidden}, such as the passwords of databases, without giving them to steps.
   */
  public Secrets(Map<String, String> values, Collection<String> hidden) {
    this.values = Collections.unmodifiableMap(new LinkedHashMap<>(values));
    Set<String> texts = new HashSet<>();
    for (Collection<String> secrets : List.of(values.values(), hidden)) {
      for (String secret : secrets) {
        addForms(secret, texts);
      }
    }
    for (String text : texts) {
      if (text.length() >= SHORTEST_MASKED) {
        patterns.add(new SecretPattern(text));
      }
    }
  }

  private static void addForms(String secret, Set<String> texts) {
    texts.add(secret);
    // What an unquoted $NAME gives, since the shell splits it into words.
    texts.add(String.join(" ", BLANKS.split(secret.strip(), -1)));
    // Programs print only some lines of a key, and the echo of sh interprets backslashes.
    for (String part : BREAKS.split(secret, -1)) {
      if (part.strip().length() >= SHORTEST_MASKED_PART) {
        texts.add(part.strip());
      }
    }
  }

  public Map<String, String> values() {
    return values;
  }

  public String get(String name) {
    String value = values.get(name);
    if (value == null) {
      throw new BadInputException(lack(name));
    }
    return value;
  }

  /** The message for a secret that is not there. */
  public String lack(String name) {
    return "there is no secret '"
        + name
        + "': add it to secrets.env"
        + Names.didYouMean(name, values.keySet());
  }

  /** The text with a mark in place of each secret, be it plain, quoted or escaped. */
  public String mask(String text) {
    List<Span> spans = find(text, false);
    if (spans.isEmpty()) {
      return text;
    }
    StringBuilder result = new StringBuilder();
    int copied = 0;
    for (Span span : spans) {
      result.append(text, copied, span.start()).append(MASK);
      copied = span.end();
    }
    return result.append(text, copied, text.length()).toString();
  }

  /** How much of {@code text} can be masked now, whatever text follows it. */
  public int settledLength(String text) {
    List<Span> spans = find(text, true);
    Span last = spans.isEmpty() ? null : spans.get(spans.size() - 1);
    return last != null && last.end() > text.length() ? last.start() : text.length();
  }

  /**
   * In order, with those that overlap joined.
   *
   * @param moreFollows whether a secret may go on past the text, as its span then does
   */
  private List<Span> find(String text, boolean moreFollows) {
    List<Span> found = new ArrayList<>();
    for (SecretPattern pattern : patterns) {
      for (int at = 0; at < text.length(); ) {
        int end = pattern.end(text, at);
        if (end == SecretPattern.UNDECIDED && moreFollows) {
          end = text.length() + 1;
        }
        if (end > at) {
          found.add(new Span(at, end));
        }
        at = Math.max(at + 1, end);
      }
    }
    return found.size() < 2 ? found : joined(found);
  }

  private static List<Span> joined(List<Span> found) {
    found.sort(Comparator.comparingInt(Span::start));
    List<Span> joined = new ArrayList<>();
    Span open = found.get(0);
    for (Span span : found) {
      if (span.start() < open.end()) {
        open = new Span(open.start(), Math.max(open.end(), span.end()));
      } else {
        joined.add(open);
        open = span;
      }
    }
    joined.add(open);
    return joined;
  }

  private record Span(int start, int end) {}
}
