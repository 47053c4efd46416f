package dev.stepworker.internal.expression.limit;

import java.util.ArrayDeque;
import java.util.Deque;

/** Estimates what a regular expression compiles to, in which each counted repeat is spelled out. */
final class RegexSize {
  private RegexSize() {}

  /**
   * Roughly the number of instructions. A malformed expression is left for the compiler to name.
   */
  static double of(String regex) {
    Deque<Double> enclosing = new ArrayDeque<>();
    double size = 0;
    double last = 0;
    for (int at = 0; at < regex.length(); at++) {
      char c = regex.charAt(at);
      int count = c == '{' ? repeatCount(regex, at) : 0;
      if (count > 0) {
        size += last * (count - 1);
        last *= count;
        at = regex.indexOf('}', at);
      } else if (c == '(') {
        enclosing.push(size);
        size = 0;
        last = 0;
      } else if (c == ')' && !enclosing.isEmpty()) {
        last = Math.max(1, size);
        size = enclosing.pop() + last;
      } else {
        at = c == '\\' ? endOfEscape(regex, at) : c == '[' ? endOfClass(regex, at) : at;
        last = 1;
        size++;
      }
    }
    return size + enclosing.stream().mapToDouble(Double::doubleValue).sum();
  }

  /** The largest number in the braces that open here; 0 if they are no repeat. */
  private static int repeatCount(String regex, int open) {
    int largest = 0;
    int number = 0;
    for (int at = open + 1; at < Math.min(regex.length(), open + 12); at++) {
      char c = regex.charAt(at);
      if (c == '}') {
        return largest;
      } else if (c != ',' && (c < '0' || c > '9')) {
        return 0;
      }
      number = c == ',' ? 0 : Math.min(number * 10 + c - '0', 10_000);
      largest = Math.max(largest, number);
    }
    return 0;
  }

  private static int endOfEscape(String regex, int backslash) {
    String close =
        regex.startsWith("\\Q", backslash) ? "\\E" : regex.startsWith("\\x{", backslash) ? "}" : "";
    int end = close.isEmpty() ? -1 : regex.indexOf(close, backslash);
    return end < 0 ? backslash + 1 : end + close.length() - 1;
  }

  private static int endOfClass(String regex, int open) {
    // A bracket that comes first stands for itself.
    int at = open + (regex.startsWith("[^", open) ? 2 : 1);
    at += regex.startsWith("]", at) ? 1 : 0;
    while (at < regex.length() && regex.charAt(at) != ']') {
      at += regex.charAt(at) == '\\' ? 2 : 1;
    }
    return at;
  }
}
