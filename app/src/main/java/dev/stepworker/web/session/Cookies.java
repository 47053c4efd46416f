package dev.stepworker.web.session;

import io.javalin.http.Context;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** This server's own cookies in one request and its answer. Scripts cannot read them. */
public final class Cookies {
  private final Context context;
  private final Address address;

  public Cookies(Context context, Address address) {
    this.context = context;
    this.address = address;
  }

  public @Nullable String get(String name) {
    return context.cookie(fullName(name));
  }

  public void set(String name, String value, Duration life) {
    context
        .res()
        .addHeader(
            "Set-Cookie",
            fullName(name)
                + "="
                + value
                + "; Path="
                + (address.base().isEmpty() ? "/" : address.base())
                + "; Max-Age="
                + life.toSeconds()
                + "; HttpOnly; SameSite=Lax"
                + (address.isSecure() ? "; Secure" : ""));
  }

  /** Adds the port to a cookie's name, since browsers share cookies between the ports of a host. */
  private String fullName(String name) {
    return "worker-" + name + "-" + context.req().getLocalPort();
  }
}
