package dev.stepworker.web.http;

import dev.stepworker.web.session.Tokens;
import java.time.Duration;

/** Trades the token for a session's cookie. */
public final class SignIn {
  private SignIn() {}

  public static void addTo(Routes routes) {
    routes.post(
        "/sign-in",
        AccessLevel.ANYONE,
        request -> {
          if (request.serverContext().tokens().isMain(request.form("token").strip())) {
            begin(request);
          } else {
            request.render(
                401,
                "signin",
                "That is not the token. It changes with each start, unless WORKER_TOKEN is set.");
          }
        });
    routes.post(
        "/sign-out",
        request -> {
          request.session().ifPresent(request.serverContext().sessions()::end);
          request.cookies().set("session", "", Duration.ZERO);
          request.redirect(request.url("/"), "");
        });
  }

  /** The redirect takes the token out of the address bar. */
  public static void begin(Request request) {
    // A new session would put the forms in other tabs out of date.
    if (!request.isSignedIn()) {
      request.cookies().set("session", request.serverContext().sessions().begin(), Tokens.SESSION);
    }
    request.redirect(request.url("/"), "");
  }
}
