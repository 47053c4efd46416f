package dev.stepworker.web.session;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Texts;
import java.net.URI;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where the page is reached, and so which Host and Origin headers are its own. */
public final class Address {
  private static final Pattern LITERAL =
      Pattern.compile("\\d{1,3}(\\.\\d{1,3}){3}|\\[[0-9a-f:.]+]");

  private final String host;
  private final @Nullable URI url;
  private final boolean loopback;

  public Address(ServerOptions options) {
    String bare = options.host().toLowerCase(Locale.ROOT);
    host = bare.contains(":") && !bare.startsWith("[") ? "[" + bare + "]" : bare;
    loopback = isLoopback(host);
    url = options.url() == null ? null : parse(options.url());
  }

  public boolean isLoopback() {
    return loopback;
  }

  /** The sub-path, without a slash at its end. */
  public String base() {
    return url == null ? "" : url.getRawPath().replaceFirst("/+$", "");
  }

  boolean isSecure() {
    return url != null && url.getScheme().equals("https");
  }

  /** Without a slash at its end. */
  public String root(int port) {
    return url != null
        ? origin(url) + base()
        : "http://"
            + (host.equals("0.0.0.0") || host.equals("[::]") ? "127.0.0.1" : host)
            + ":"
            + port;
  }

  /**
   * Returns the root for links that are used outside the page. It is the configured URL, or else
   * the host that this request came to.
   */
  public String root(String hostHeader) {
    return url != null ? root(0) : "http://" + hostHeader;
  }

  /**
   * Whether a Host header names this server. Other names are refused, since another site can point
   * its name at this machine (DNS rebinding). It cannot do that with a bare IP address.
   */
  public boolean isOwnHost(String header) {
    String name = header.toLowerCase(Locale.ROOT).replaceFirst(":\\d*$", "");
    return isLoopback(name)
        || name.equals(host)
        || (url != null && name.equalsIgnoreCase(url.getHost()))
        || (!loopback && LITERAL.matcher(name).matches());
  }

  public boolean isOwnOrigin(String origin, String hostHeader) {
    boolean viaProxy =
        url != null
            && isSecure()
            && hostHeader.replaceFirst(":\\d*$", "").equalsIgnoreCase(url.getHost());
    return (url != null && origin.equalsIgnoreCase(origin(url)))
        || (!viaProxy && origin.equalsIgnoreCase("http://" + hostHeader));
  }

  private static boolean isLoopback(String name) {
    return name.equals("localhost") || name.equals("[::1]") || name.matches("127(\\.\\d{1,3}){3}");
  }

  private static String origin(URI url) {
    boolean usual =
        url.getPort() < 0 || url.getPort() == (url.getScheme().equals("https") ? 443 : 80);
    return url.getScheme() + "://" + url.getHost() + (usual ? "" : ":" + url.getPort());
  }

  private static URI parse(String text) {
    if (!text.matches(
            "https?://([A-Za-z0-9.-]+|\\[[0-9a-fA-F:]+])(:\\d{1,5})?(/[\\w~-][\\w.~-]*)*/?")
        || URI.create(text).getHost() == null) {
      throw new BadInputException(
          Texts.quote(text)
              + " is not the page's address: write it like https://example.com/worker");
    }
    return URI.create(text);
  }
}
