package dev.stepworker.internal.value;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** Suggests the name that a user probably meant. */
public final class Names {
  private static final int LONGEST = 200;

  /** From this length on, a name that starts with the text beats one that is several edits away. */
  private static final int SHORTEST_START = 4;

  private Names() {}

  /** Text such as {@code " (did you mean 'greet'?)"}, or nothing if no name is near. */
  public static String didYouMean(String typed, Collection<String> known) {
    String best = null;
    int least = Math.max(1, Math.min(3, typed.length() / 3)) + 1;
    for (String name : typed.length() > LONGEST ? List.<String>of() : known) {
      int distance = distance(typed.toLowerCase(Locale.ROOT), name.toLowerCase(Locale.ROOT));
      // A word that is spelled by ear, as "payed" for "paid", keeps its first and last letters.
      if (distance == 2
          && typed.length() == 5
          && name.startsWith(typed.substring(0, 2))
          && name.endsWith(typed.substring(4))
          && best == null) {
        best = name;
      }
      if (distance < least) {
        least = distance;
        best = name;
      }
    }
    if (typed.length() >= SHORTEST_START && (best == null || least > 1)) {
      best =
          known.stream()
              .filter(name -> name.startsWith(typed))
              .min(Comparator.comparingInt(String::length))
              .orElse(best);
    }
    return best == null ? "" : " (did you mean '" + best + "'?)";
  }

  /** What follows a wrong name in a message: the near miss, or else the names to choose from. */
  public static String choices(String typed, Collection<String> known) {
    String near = didYouMean(typed, known);
    return near.isEmpty() ? ": use one of " + Texts.line(String.join(", ", known), 300) : near;
  }

  /** The same where the {@code given} names are there already, and so cannot be what was meant. */
  public static String choices(String typed, Collection<String> known, Collection<String> given) {
    List<String> absent = known.stream().filter(name -> !given.contains(name)).toList();
    return absent.isEmpty() ? ": remove it" : choices(typed, absent);
  }

  /** Edits between two words, where swapping neighbouring letters counts as one. */
  private static int distance(String a, String b) {
    int[][] edits = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          edits[i][j] = i + j;
          continue;
        }
        int replaced = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        edits[i][j] = Math.min(replaced, Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
        }
      }
    }
    return edits[a.length()][b.length()];
  }
}
