package dev.stepworker.internal.actions.mail;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.mail.internet.MimeUtility;
import java.util.Arrays;
import java.util.Base64;
import java.util.StringJoiner;

/**
 * Writes text into a mail's header, in lines that SMTP allows. The library encodes only what is not
 * ASCII, and so leaves a long word on one line.
 */
final class HeaderText {
  /** SMTP's limit of 998 characters, less room for the header's name or an address. */
  private static final int LONGEST_LINE = 700;

  /** Keeps an encoded word within its limit of 75 characters. */
  private static final int WORD_BYTES = 39;

  private HeaderText() {}

  static String subject(String text) {
    return plainOrEncoded(text, text);
  }

  /** The name before an address. */
  static String name(String text) {
    return plainOrEncoded(
        text.matches("[\\w '-]*") ? text : '"' + text.replaceAll("[\"\\\\]", "\\\\$0") + '"', text);
  }

  private static String plainOrEncoded(String plain, String text) {
    String folded = MimeUtility.fold("Reply-To: ".length(), plain);
    // A reader would decode what follows "=?".
    boolean fits =
        text.chars().allMatch(c -> c == '\t' || (c >= ' ' && c <= '~'))
            && !text.contains("=?")
            && folded.lines().allMatch(line -> line.length() <= LONGEST_LINE);
    return fits ? folded : encoded(text);
  }

  private static String encoded(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    StringJoiner words = new StringJoiner("\r\n ");
    int start = 0;
    while (start < bytes.length) {
      int end = Math.min(start + WORD_BYTES, bytes.length);
      // Each word must hold whole characters.
      while (end < bytes.length && (bytes[end] & 0xC0) == 0x80) {
        end--;
      }
      byte[] word = Arrays.copyOfRange(bytes, start, end);
      words.add("=?UTF-8?B?" + Base64.getEncoder().encodeToString(word) + "?=");
      start = end;
    }
    return words.toString();
  }
}
