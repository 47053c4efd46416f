package dev.stepworker.support;

import java.util.List;
import java.util.Random;

/** Damages valid texts, the same way for the same seed. */
public final class Mutations {
  private static final List<String> PIECES =
      List.of(
          ("0 1 9 00 31 60 2147483648 99999999999999999999 e9999 e-9999 - + . , ; : :: := = / \\ '"
               + " \" ` * ** ? ?? # $ $$ @ & % %0 %00 | ( ) [ ] { } < > ${{ }} /* */ -- ~ ! ^ _ a e"
               + " E T Z é İ ß ٣ 😀 null \t \n"
               + " \r"
               + " \r\n"
               + " \0 \u001a \u0085 \u00a0 \u2028 \ufeff \ud800")
              .split(" ", -1));

  private final Random random;
  private final List<String> samples;

  public Mutations(long seed, List<String> samples) {
    this.random = new Random(seed);
    this.samples = samples;
  }

  public String next() {
    String text = pick(samples);
    for (int left = 1 + random.nextInt(3); left > 0; left--) {
      text = change(text);
    }
    return text;
  }

  private String change(String text) {
    int from = random.nextInt(text.length() + 1);
    int to = Math.min(text.length(), from + random.nextInt(6));
    String part = text.substring(from, to);
    String other = pick(samples);
    String changed =
        switch (random.nextInt(8)) {
          case 0 -> "";
          case 1 -> " " + part;
          case 2 -> other.substring(random.nextInt(other.length()));
          // Long runs find recursion and backtracking.
          case 3 -> part.repeat(random.nextInt(10) == 0 ? 20_000 : random.nextInt(40));
          case 4 -> pick(PIECES);
          default -> pick(PIECES) + part;
        };
    return text.substring(0, from) + changed + text.substring(to);
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
