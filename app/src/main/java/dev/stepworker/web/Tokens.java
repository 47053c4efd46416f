package dev.stepworker.web;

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
 * The tokens, and what is signed with the main one, so that a new token ends every session and
 * link.
 */
final class Tokens {
  static final Duration SESSION = Duration.ofDays(30);

  private static final SecureRandom RANDOM = new SecureRandom();

  private final String main;
  private final @Nullable String events;

  Tokens(ServerOptions options) {
    main = requireNonNullElse(options.token(), random());
    events = options.eventToken();
    if (main.equals(events)) {
      throw new BadInputException(
          "WORKER_EVENT_TOKEN is the same as WORKER_TOKEN: give it a value of its own");
    }
  }

  String main() {
    return main;
  }

  boolean isMain(@Nullable String given) {
    return same(main, given);
  }

  boolean isForEvents(@Nullable String given) {
    return events != null && same(events, given);
  }

  String session(String name) {
    return sign("session " + name);
  }

  /** Tells whether two texts are the same, and lets nobody guess at a secret in them. */
  String digest(String text) {
    return sign("digest " + text);
  }

  String csrf(String session) {
    return sign("csrf " + session);
  }

  String embed(String jobId) {
    return sign("embed " + jobId);
  }

  /** In a time that does not tell how much was right. */
  static boolean same(String wanted, @Nullable String given) {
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

  static String random() {
    byte[] bytes = new byte[20];
    RANDOM.nextBytes(bytes);
    return HexFormat.of().formatHex(bytes);
  }
}
