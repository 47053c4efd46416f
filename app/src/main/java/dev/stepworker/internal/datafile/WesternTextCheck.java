package dev.stepworker.internal.datafile;

import static java.util.Objects.requireNonNullElse;

import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Judges whether text that was decoded as windows-1252 was written in it. Nearly any bytes decode,
 * but those of another code page give words that no Western language spells.
 */
final class WesternTextCheck {
  private static final int LONGEST_WORD = 200;
  private static final int REMEMBERED = 10_000;
  private static final String ACCENTED = "[à-öø-ÿßœšž]";
  private static final String LETTER = "[a-zà-öø-ÿßœšž]";
  private static final String ICELANDIC = "áéíóúýðþæö";
  private static final List<String> ALPHABETS =
      List.of(
          "àâæçéèêëîïôœùûüÿ",
          "äöüßé",
          "áéíóúñüï",
          "áàâãçéêíóôõúü",
          "àèéìíòóùúïüç",
          "åäöæøéüšž",
          "áéíóúšž",
          ICELANDIC);

  /** Sought in a word as it is written. */
  private static final Pattern ODD =
      any(
          // UTF-8 among other bytes.
          "[ÂÃÄÅÐÑ][^\\x00-\\x7FÀ-ÿ]|â[€‚„]|ðŸ|ï[»¿]",
          "[a-zà-öø-ÿ][À-ÖØ-ÞŒŠŽŸ]",
          // Mac Roman has ñ, ó and í where these dashes and this apostrophe are.
          "[a-z]–[aeiou][a-z]?\\b|\\b[A-HJ-Z]—[a-z]|[a-z]—[ns]\\b",
          "[A-Za-z]{3}’(?!(s|t|d|m|n|ll|re|ve|all|clock)\\b|[aeiouhyà-ü]\\p{L})[a-z]");

  /** Sought in a word in lower case. */
  private static final Pattern ODD_LOWER =
      any(
          "[\\x01-\\x08\\x0E-\\x19]",
          // Other alphabets fill whole words with bytes above ASCII.
          "(?!(.)\\1{3})[^\\x00-\\x7F\\xA0«»“”„…]{4}",
          "(?<!" + LETTER + ")" + ACCENTED + "{2,}(?!" + LETTER + ")",
          // Signs that are letters in other code pages.
          LETTER + "(?!" + LETTER + ")[^\\x00-\\x7F\\xA0\\xAD’‘´–—·…×°®™•]" + LETTER,
          LETTER + "[ƒˆ˜‡¤¦¨¬¯¸¶‚„£¥§¿¡¹¾¼±÷]|[ƒˆ˜†‡‰¤¦¨¬¯¸¶£¥³¹¾¼÷]" + LETTER,
          "[a-ln-z]³",
          // Letters where Western languages do not put them, but Central European ones do.
          "ã(?![oes])[a-z]|õ(?!e)|[ìù][a-z]|ñ[b-df-hj-np-tv-z]|[a-z]ñ\\b|è[aeiou]|iæ\\b",
          "ø[ia]|øe[b-cf-kmp-qt-z]|[crs]zê|œ(?![uidnt])|(?<=[a-z])ÿ[b-df-hj-np-rtv-z]",
          "(?<=[b-df-hj-np-tv-z])[šž](?![aeiouyáí])|\\bž(?![aeiouyáí])");

  private static final Pattern BETWEEN_WORDS = Pattern.compile("(?:(?!" + LETTER + ").)+");
  private static final Pattern TURKISH_TOO = Pattern.compile("[ðþý]");
  private static final Pattern ONLY_ICELANDIC = Pattern.compile("[ðþ].*[áéíóú]|[áéíóú].*[ðþ]");

  /** A word that suggests that the text is not windows-1252. */
  record SuspectWord(long line, String word) {}

  private final StringBuilder word = new StringBuilder();
  private final Set<String> judged = new HashSet<>();
  private boolean beyondAscii;
  private long line;
  private @Nullable SuspectWord suspectWord;
  private @Nullable SuspectWord unlessIcelandic;
  private boolean icelandic;

  void see(char c, long at) {
    boolean unusual = c >= 0x80 || c < '\t' || (c > '\r' && c < 0x1A);
    if (unusual || Character.isLetter(c)) {
      line = at;
      word.append(c);
      beyondAscii |= unusual;
      if (word.length() < LONGEST_WORD) {
        return;
      }
    }
    endWord();
  }

  /** Returns the first such word in the text so far, or null. */
  @Nullable SuspectWord suspectWord() {
    endWord();
    return suspectWord != null || icelandic ? suspectWord : unlessIcelandic;
  }

  private void endWord() {
    if (beyondAscii && suspectWord == null && judged.add(word.toString())) {
      judge(word.toString());
      if (judged.size() > REMEMBERED) {
        judged.clear();
      }
    }
    word.setLength(0);
    beyondAscii = false;
  }

  private void judge(String text) {
    String lower = text.toLowerCase(Locale.ROOT);
    if (ODD.matcher(text).find()
        || ODD_LOWER.matcher(lower).find()
        || !BETWEEN_WORDS.splitAsStream(lower).allMatch(WesternTextCheck::ofOneLanguage)) {
      suspectWord = new SuspectWord(line, text);
    } else if (TURKISH_TOO.matcher(lower).find()) {
      icelandic |= ONLY_ICELANDIC.matcher(lower).find();
      unlessIcelandic = requireNonNullElse(unlessIcelandic, new SuspectWord(line, text));
    }
  }

  private static boolean ofOneLanguage(String letters) {
    return ALPHABETS.stream()
        .anyMatch(alphabet -> letters.chars().allMatch(c -> c < 0x80 || alphabet.indexOf(c) >= 0));
  }

  private static Pattern any(String... patterns) {
    return Pattern.compile(String.join("|", patterns));
  }
}
