package dev.stepworker.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;

/**
 * Finds a secret in text, also where it is quoted as by a shell, or escaped as in a URL or in JSON.
 * Shells have many ways to quote, so quotes and backslashes between its characters are passed over.
 */
final class SecretPattern {
  /** The secret does not begin at that place. */
  static final int NO_MATCH = -1;

  /** The text ends before it is known whether the secret begins at that place. */
  static final int UNDECIDED = -2;

  private static final String QUOTING = "'\"\\";

  /** Enough for a quote that bash has quoted twice, which takes 13 characters. */
  private static final int LONGEST_QUOTING = 16;

  private static final String CONTROLS = "\u0007\b\t\n\u000b\f\r\u001b";
  private static final String CONTROL_LETTERS = "abtnvfre";

  private final String secret;
  private final List<String> firstInUrl;
  private final List<String> firstWithBackslash;

  /** The secret has two characters or more. */
  SecretPattern(String secret) {
    this.secret = secret;
    String first = Character.toString(secret.codePointAt(0));
    firstInUrl = spellings('%', first);
    firstWithBackslash = spellings('\\', first);
  }

  /** Where the secret ends if it begins at {@code start}; else NO_MATCH or UNDECIDED. */
  int end(String text, int start) {
    return mayBegin(text.charAt(start), secret.charAt(0)) && mayGoOn(text, start)
        ? follow(text, start)
        : NO_MATCH;
  }

  /**
   * A quick test that rules out most places, since every character of a large log comes through
   * here.
   */
  private boolean mayGoOn(String text, int start) {
    char found = text.charAt(start);
    if (start + 2 >= text.length()) {
      return true;
    }
    char next = text.charAt(start + 1);
    if (found != '\\' && found != '%') {
      return mayBegin(next, secret.charAt(1)) || isQuoting(text, start + 1);
    }
    if (found == secret.charAt(0)) {
      return true;
    }
    for (String escape : found == '%' ? firstInUrl : firstWithBackslash) {
      int length = Math.min(escape.length(), text.length() - start);
      if (text.regionMatches(true, start, escape, 0, length)) {
        return true;
      }
    }
    return false;
  }

  private int follow(String text, int start) {
    // A backslash or a quote may be the secret's own or only quoting, so both are followed. The
    // sets hold distances from the start.
    BitSet reached = new BitSet();
    reached.set(0);
    boolean undecided = false;
    for (int i = 0; i < secret.length() && !reached.isEmpty(); ) {
      int wanted = secret.codePointAt(i);
      BitSet places = i == 0 ? reached : pastQuoting(text, start, reached);
      reached = new BitSet();
      for (int at = places.nextSetBit(0); at >= 0; at = places.nextSetBit(at + 1)) {
        undecided |= advance(text, start, at, wanted, reached);
      }
      i += Character.charCount(wanted);
    }
    return !reached.isEmpty() ? start + reached.nextSetBit(0) : undecided ? UNDECIDED : NO_MATCH;
  }

  /** Marks where each spelling of the character ends, and gives whether the text cut one short. */
  private static boolean advance(String text, int start, int at, int wanted, BitSet reached) {
    int left = text.length() - start - at;
    if (left == 0) {
      return true;
    }
    String plain = Character.toString(wanted);
    if (!mayBegin(text.charAt(start + at), plain.charAt(0))) {
      return false;
    }
    boolean cutShort = false;
    for (String spelling : spellings(text.charAt(start + at), plain)) {
      boolean isEscape = spelling.length() > plain.length();
      if (text.regionMatches(
          isEscape, start + at, spelling, 0, Math.min(left, spelling.length()))) {
        if (left < spelling.length()) {
          cutShort = true;
        } else {
          reached.set(at + spelling.length());
        }
      }
    }
    return cutShort;
  }

  private static boolean mayBegin(char found, char wanted) {
    return found == wanted || found == '\\' || found == '%' || (found == '+' && wanted == ' ');
  }

  private static BitSet pastQuoting(String text, int start, BitSet reached) {
    BitSet places = new BitSet();
    for (int from = reached.nextSetBit(0); from >= 0; from = reached.nextSetBit(from + 1)) {
      int at = from;
      while (at - from < LONGEST_QUOTING && isQuoting(text, start + at)) {
        at++;
      }
      places.set(from, at + 1);
    }
    return places;
  }

  private static boolean isQuoting(String text, int at) {
    if (at >= text.length()) {
      return false;
    }
    // zsh opens $'...' in the middle of a word.
    return text.charAt(at) == '$'
        ? at + 1 == text.length() || text.charAt(at + 1) == '\''
        : QUOTING.indexOf(text.charAt(at)) >= 0;
  }

  /** The character itself, and its escapes that begin with {@code first}. */
  private static List<String> spellings(char first, String plain) {
    List<String> spellings = new ArrayList<>(List.of(plain));
    if (first == '%') {
      spellings.add(HexFormat.of().withPrefix("%").formatHex(plain.getBytes(UTF_8)));
    } else if (first == '+' && plain.equals(" ")) {
      spellings.add("+");
    } else if (first == '\\') {
      byte[] bytes = plain.getBytes(UTF_8);
      spellings.add(HexFormat.of().withPrefix("\\x").formatHex(bytes));
      StringBuilder octal = new StringBuilder();
      for (byte each : bytes) {
        octal.append('\\').append(each >> 6 & 3).append(each >> 3 & 7).append(each & 7);
      }
      spellings.add(octal.toString());
      StringBuilder units = new StringBuilder();
      for (int i = 0; i < plain.length(); i++) {
        units.append("\\u").append(HexFormat.of().toHexDigits(plain.charAt(i)));
      }
      spellings.add(units.toString());
      if (CONTROLS.contains(plain)) {
        spellings.add("\\" + CONTROL_LETTERS.charAt(CONTROLS.indexOf(plain)));
      }
    }
    return spellings;
  }
}
