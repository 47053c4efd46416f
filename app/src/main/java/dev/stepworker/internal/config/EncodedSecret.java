package dev.stepworker.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** Finds a secret whose characters may each be escaped as in a URL or in JSON. */
final class EncodedSecret {
  private final List<List<String>> characters;

  EncodedSecret(String secret) {
    characters = secret.codePoints().mapToObj(EncodedSecret::spellings).toList();
  }

  /** The character itself comes last, since '%' and '\' also begin their escapes. */
  private static List<String> spellings(int codePoint) {
    String plain = Character.toString(codePoint);
    String percent = HexFormat.of().withPrefix("%").formatHex(plain.getBytes(UTF_8));
    StringBuilder units = new StringBuilder();
    plain
        .chars()
        .forEach(unit -> units.append("\\u").append(HexFormat.of().toHexDigits((char) unit)));
    List<String> spellings = new ArrayList<>(List.of(percent, units.toString()));
    switch (codePoint) {
      case ' ' -> spellings.add("+");
      case '\t' -> spellings.add("\\t");
      case '"', '\\', '/' -> spellings.add("\\" + plain);
      default -> {}
    }
    spellings.add(plain);
    return spellings;
  }

  String replace(String text, String mask) {
    StringBuilder result = new StringBuilder();
    int copied = 0;
    int at = 0;
    while (at < text.length()) {
      int end = end(text, at);
      if (end < 0) {
        at++;
      } else {
        result.append(text, copied, at).append(mask);
        at = end;
        copied = end;
      }
    }
    return copied == 0 ? text : result.append(text, copied, text.length()).toString();
  }

  /** Where the secret ends if it begins at {@code start}; otherwise -1. */
  private int end(String text, int start) {
    int at = start;
    for (int i = 0; i < characters.size() && at >= 0; i++) {
      at = after(text, at, characters.get(i));
    }
    return at;
  }

  private static int after(String text, int at, List<String> spellings) {
    for (int i = 0; i < spellings.size(); i++) {
      String spelling = spellings.get(i);
      boolean escape = i < spellings.size() - 1;
      if (text.regionMatches(escape, at, spelling, 0, spelling.length())) {
        return at + spelling.length();
      }
    }
    return -1;
  }
}
