package dev.stepworker.web.session;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The browsers that are signed in. Each has a signed cookie, and a folder in {@code
 * state/sessions}. Folders are used because they work while the database is unreachable, and
 * outlast a restart. They stand for the open sessions and not the ended ones, so that losing them
 * brings no ended session back.
 */
public final class Sessions {
  private static final String OPEN = "open";

  private final Path root;
  private final Tokens tokens;
  private final Clock clock;

  public Sessions(Path home, Tokens tokens, Clock clock) {
    root = home.resolve("state").resolve("sessions");
    this.tokens = tokens;
    this.clock = clock;
  }

  /** Gives the value of the new session's cookie, which does not give the token away. */
  public String begin() {
    String name = clock.instant().plus(Tokens.SESSION).getEpochSecond() + "-" + Tokens.random();
    try {
      PrivateFiles.file(root.resolve(name).resolve(OPEN));
      removeExpired();
    } catch (IOException e) {
      throw new WorkerException(
          "cannot sign in, as " + root + " cannot be written: " + Texts.cause(e), e);
    }
    return name + "." + tokens.session(name);
  }

  /** The folder of this cookie's session; empty unless that is open. */
  public Optional<Path> find(@Nullable String cookie) {
    String[] parts = cookie == null ? new String[0] : cookie.split("\\.", 2);
    return parts.length == 2
            && Tokens.same(tokens.session(parts[0]), parts[1])
            && !isExpired(parts[0])
            && Files.exists(root.resolve(parts[0]).resolve(OPEN))
        ? Optional.of(root.resolve(parts[0]))
        : Optional.empty();
  }

  /** The folder stays until it expires, since requests that are under way may still write to it. */
  public void end(Path session) {
    try {
      Files.deleteIfExists(session.resolve(OPEN));
    } catch (IOException e) {
      throw new WorkerException(
          "you are still signed in, as " + root + " cannot be written: " + Texts.cause(e), e);
    }
  }

  private void removeExpired() throws IOException {
    try (DirectoryStream<Path> sessions = Files.newDirectoryStream(root)) {
      for (Path session : sessions) {
        if (isExpired(String.valueOf(session.getFileName()))) {
          PrivateFiles.delete(session);
        }
      }
    }
  }

  private boolean isExpired(String name) {
    return name.matches("\\d{1,18}-\\w+")
        && Long.parseLong(name.substring(0, name.indexOf('-'))) <= clock.instant().getEpochSecond();
  }
}
