package dev.stepworker.internal.config;

import org.jspecify.annotations.Nullable;

/** The {@code mail} setting, with the defaults filled in. */
public record MailServer(
    String host,
    int port,
    Security security,
    @Nullable String user,
    @Nullable String password,
    @Nullable String from) {
  /** How the connection is encrypted. */
  public enum Security {
    STARTTLS,
    TLS,
    NONE
  }
}
