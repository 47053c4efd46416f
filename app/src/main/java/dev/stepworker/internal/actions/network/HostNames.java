package dev.stepworker.internal.actions.network;

import java.net.IDN;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Spells host names in ASCII as browsers and curl do. Java's {@link IDN} follows the rules of 2003,
 * which turn {@code straße} into {@code strasse}: another name, that may have another owner.
 */
public final class HostNames {
  /** Sharp s, final sigma and the two joiners, which the rules of 2003 replace or drop. */
  private static final Pattern KEPT = Pattern.compile("[\u00DF\u1E9E\u03C2\u200C\u200D]");

  private static final Pattern INVISIBLE = Pattern.compile("[\u00AD\u200B\u2060\uFEFF]");
  private static final String DIGITS = "abcdefghijklmnopqrstuvwxyz0123456789";
  private static final int LONGEST_LABEL = 63;

  private HostNames() {}

  /** Throws IllegalArgumentException if it is no name. */
  public static String toAscii(String name) {
    return Arrays.stream(name.split("[.\u3002\uFF0E\uFF61]", -1))
        .map(HostNames::label)
        .collect(Collectors.joining("."));
  }

  private static String label(String label) {
    // This also refuses what no name may hold, and a label that is far too long.
    String ascii = IDN.toASCII(label, IDN.ALLOW_UNASSIGNED);
    if (KEPT.matcher(label).find()) {
      // Each character is lowered alone, since String.toLowerCase would turn a capital sigma at the
      // end into a final sigma.
      int[] points =
          Normalizer.normalize(INVISIBLE.matcher(label).replaceAll(""), Normalizer.Form.NFKC)
              .codePoints()
              .map(Character::toLowerCase)
              .toArray();
      ascii = "xn--" + punycode(points);
    }
    if (ascii.length() > LONGEST_LABEL) {
      throw new IllegalArgumentException("a part of the name is too long");
    }
    return ascii;
  }

  /**
   * Encodes a label as in RFC 3492. Java's own encoder cannot be used without the rules of 2003.
   */
  private static String punycode(int[] points) {
    StringBuilder out = new StringBuilder();
    Arrays.stream(points).filter(point -> point < 128).forEach(out::appendCodePoint);
    int plain = out.length();
    out.append(plain > 0 ? "-" : "");
    int placed = plain;
    int from = 128;
    int bias = 72;
    int delta = 0;
    for (int next : Arrays.stream(points).filter(p -> p >= 128).distinct().sorted().toArray()) {
      delta += (next - from) * (placed + 1);
      for (int point : points) {
        if (point < next) {
          delta++;
        } else if (point == next) {
          appendNumber(out, delta, bias);
          bias = adapt(delta / (placed == plain ? 700 : 2), placed + 1);
          placed++;
          delta = 0;
        }
      }
      delta++;
      from = next + 1;
    }
    return out.toString();
  }

  private static void appendNumber(StringBuilder out, int number, int bias) {
    int rest = number;
    for (int k = 36; ; k += 36) {
      int threshold = Math.max(1, Math.min(26, k - bias));
      if (rest < threshold) {
        out.append(DIGITS.charAt(rest));
        return;
      }
      out.append(DIGITS.charAt(threshold + (rest - threshold) % (36 - threshold)));
      rest = (rest - threshold) / (36 - threshold);
    }
  }

  private static int adapt(int damped, int count) {
    int delta = damped + damped / count;
    int k = 0;
    while (delta > 455) {
      delta /= 35;
      k += 36;
    }
    return k + 36 * delta / (delta + 38);
  }
}
