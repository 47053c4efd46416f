package dev.stepworker.web.session;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * Holds the tokens, and signs sessions and links with the main one. Changing that token therefore
 * ends every session and link.
 */
public final class Tokens {
  public static final Duration SESSION = Duration.ofDays(30);

  private static final SecureRandom RANDOM = new SecureRandom();

  private final String main;
  private final @Nullable String events;

  public Tokens(ServerOptions options) {
    main = requireNonNullElse(options.token(), random());
    events = options.eventToken();
    if (main.equals(events)) {
      throw new BadInputException(
          "WORKER_EVENT_TOKEN is the same as WORKER_TOKEN: give it a value of its own");
    }
  }

  public String main() {
    return main;
  }

  public boolean isMain(@Nullable String given) {
    return same(main, given);
  }

  public boolean isForEvents(@Nullable String given) {
    return events != null && same(events, given);
  }

  String session(String name) {
    return sign("session " + name);
  }

  /**
   * Returns a digest for comparing texts. It is signed, so that nobody can use it to test guesses
   * at a secret in the text.
   */
  public String digest(String text) {
    return sign("digest " + text);
  }

  public String csrf(String session) {
    return sign("csrf " + session);
  }

  public String embed(String jobId) {
    return sign("embed " + jobId);
  }

  /**
   * Compares in constant time, so that the time taken does not show how much of a guess was right.
   */
  public static boolean same(String wanted, @Nullable String given) {
    return given != null && MessageDigest.isEqual(given.getBytes(UTF_8), wanted.getBytes(UTF_8));
  }

  private String sign(String message) {
    try {
      javax.crypto.Mac mac = javax.crypto.Mac.getInstance("HmacSHA256");
      mac.init(new javax.crypto.spec.SecretKeySpec(main.getBytes(UTF_8), "HmacSHA256"));
      return HexFormat.of().formatHex(mac.doFinal(message.getBytes(UTF_8)), 0, 20);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  public static String random() {
    byte[] bytes = new byte[20];
    RANDOM.nextBytes(bytes);
    return HexFormat.of().formatHex(bytes);
  }
}
