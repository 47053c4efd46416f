package dev.stepworker.web.http;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.internal.value.Texts;
import dev.stepworker.web.body.HttpError;
import dev.stepworker.web.session.Address;
import dev.stepworker.web.session.Tokens;

/** Who may use a route. */
public enum AccessLevel {
  /** Anyone, for static files and for signing in. */
  ANYONE,
  /** The holder of one job's link. */
  EMBED,
  /** Whoever is signed in or has the main token, and also the token that may only post events. */
  EVENTS,
  /** Whoever is signed in or has the main token, which here may also stand in the address. */
  START_PAGE,
  SIGNED_IN;

  /**
   * Refuses a request that may not use the route. A missing token is refused before anything else,
   * so that a stranger learns nothing.
   */
  void admit(Request request) {
    Tokens tokens = request.serverContext().tokens();
    String bearer = request.bearer();
    boolean forEvents =
        tokens.isForEvents(bearer)
            || (this == EVENTS && request.queryTokens().stream().anyMatch(tokens::isForEvents));
    boolean byToken = tokens.isMain(bearer) || forEvents;
    boolean known =
        switch (this) {
          case ANYONE -> true;
          case EMBED -> Tokens.same(tokens.embed(request.path("id")), request.path("key"));
          case START_PAGE ->
              byToken || request.isSignedIn() || tokens.isMain(request.query("token"));
          case EVENTS, SIGNED_IN -> byToken || (bearer == null && request.isSignedIn());
        };
    if (!known) {
      throw new HttpError(
          401,
          this == EMBED
              ? "this link is not valid, or no longer: ask for a new one"
              : "the token is missing or wrong: send it as 'Authorization: Bearer TOKEN'");
    }
    if (forEvents && (this == SIGNED_IN || this == START_PAGE)) {
      throw new HttpError(403, "this token may only post events");
    }
    checkAddress(request);
    if (request.isChange() && this != ANYONE && !byToken) {
      String given = request.header("X-CSRF-Token");
      if (!Tokens.same(request.csrf(), given != null ? given : request.form("csrf"))) {
        throw new HttpError(
            403,
            "the form is out of date, or from another site: load the page again, and repeat what"
                + " you did");
      }
    }
  }

  private static void checkAddress(Request request) {
    Address address = request.serverContext().address();
    String host = requireNonNullElse(request.header("Host"), "");
    if (!address.isOwnHost(host)) {
      throw new HttpError(
          403,
          "this server does not go by the name "
              + Texts.quote(host)
              + ": start it with --url and the address that people use");
    }
    String origin = request.header("Origin");
    if (request.isChange() && origin != null && !address.isOwnOrigin(origin, host)) {
      throw new HttpError(
          403,
          "changes from "
              + Texts.quote(origin)
              + " are refused: if that is this page's address, start it with --url");
    }
  }
}
