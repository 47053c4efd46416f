package dev.stepworker.web.http;

import static java.util.Objects.requireNonNull;

import io.javalin.http.Context;
import java.io.IOException;

/**
 * Sends the refusal of a request whose body is unread, and then lets the sender finish. If the
 * connection were closed at once, the sender would see a broken pipe and never read the reason.
 */
final class UnreadBody {
  private static final long MOST_DISCARDED = 64 << 20;

  private UnreadBody() {}

  /** The answer must have been set as the context's result. */
  static void answerAndDiscard(Context context) {
    try {
      byte[] answer = requireNonNull(context.resultInputStream()).readAllBytes();
      context.res().setContentLength(answer.length);
      context.res().getOutputStream().write(answer);
      context.res().flushBuffer();
      // A sender that has sent "Expect" waits for permission, so no body follows a refusal.
      if (context.header("Expect") == null || context.req().getContentLengthLong() < 0) {
        context.req().getInputStream().skipNBytes(MOST_DISCARDED);
      }
    } catch (IOException e) {
      // The body has ended, or its sender has gone.
    }
  }
}
