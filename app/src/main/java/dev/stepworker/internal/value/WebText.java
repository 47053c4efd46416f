package dev.stepworker.internal.value;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the bytes of an HTTP body as text, choosing the charset as browsers do. */
public final class WebText {
  private static final Pattern CHARSET =
      Pattern.compile("(?i);\\s*charset\\s*=\\s*[\"']?([a-z0-9][\\w.:-]*)");
  private static final String MARK = "\uFEFF";

  private WebText() {}

  /** The one that a Content-Type names, if Java knows it. */
  public static Optional<Charset> charset(String contentType) {
    Matcher named = CHARSET.matcher(contentType);
    return named.find() && Charset.isSupported(named.group(1))
        ? Optional.of(Charset.forName(named.group(1)))
        : Optional.empty();
  }

  /** That of the body's byte order mark, or else of its Content-Type, or else UTF-8. */
  public static Charset charset(byte[] body, String contentType) {
    Charset named = charset(contentType).orElse(UTF_8);
    // The mark of UTF-32 begins like that of UTF-16.
    if (named.name().startsWith("UTF-32")) {
      return named;
    }
    for (Charset marked : List.of(UTF_8, UTF_16LE, UTF_16BE)) {
      byte[] mark = MARK.getBytes(marked);
      if (body.length >= mark.length && Arrays.equals(body, 0, mark.length, mark, 0, mark.length)) {
        return marked;
      }
    }
    if (named.equals(ISO_8859_1)) {
      // Text with this label mostly comes from Windows, which puts signs such as € at codes that
      // the standard leaves unused.
      Charset windows = Charset.forName("windows-1252");
      return exact(body, windows).isPresent() ? windows : named;
    }
    return named.equals(US_ASCII) ? UTF_8 : named;
  }

  /** Empty if the bytes are not text in that charset. */
  public static Optional<String> exact(byte[] bytes, Charset charset) {
    try {
      return Optional.of(unmarked(charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString()));
    } catch (CharacterCodingException e) {
      return Optional.empty();
    }
  }

  /** With U+FFFD for what is not text in that charset. */
  public static String lenient(byte[] bytes, Charset charset) {
    return unmarked(new String(bytes, charset));
  }

  private static String unmarked(String text) {
    return text.startsWith(MARK) ? text.substring(1) : text;
  }
}
