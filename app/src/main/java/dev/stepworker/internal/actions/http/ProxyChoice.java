package dev.stepworker.internal.actions.http;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.actions.parameter.PermanentFailure;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.URI;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The proxy for a request, by the variables that curl reads.
 *
 * @param source what named it, for errors
 */
record ProxyChoice(String source, boolean socks, Url address) {
  private static final Pattern SETTING =
      Pattern.compile("(?is)(?:(https?|socks5h?)://)?((?![^/]*://).*?(:\\d+)?)/*");
  private static final int USUAL_PORT = 1080;

  /** Empty for a direct connection. */
  static Optional<ProxyChoice> of(Url target, Function<String, Optional<String>> variables) {
    Function<String, String> value = name -> variables.apply(name).orElse("").strip();
    String noProxy = value.apply("no_proxy");
    if (NoProxy.covers(noProxy.isEmpty() ? value.apply("NO_PROXY") : noProxy, target)) {
      return Optional.empty();
    }
    String own = target.scheme() + "_proxy";
    for (String name : new String[] {own, own.toUpperCase(Locale.ROOT), "all_proxy", "ALL_PROXY"}) {
      if (!value.apply(name).isEmpty()) {
        return Optional.of(parse(name, value.apply(name)));
      }
    }
    return javasOwn(target);
  }

  private static ProxyChoice parse(String name, String setting) {
    Matcher parts = SETTING.matcher(setting);
    if (!parts.matches()) {
      throw new BadInputException(
          name + " must be an http://, https:// or socks5:// address, such as http://proxy:3128");
    }
    boolean secure = "https".equalsIgnoreCase(parts.group(1));
    boolean socks = parts.group(1) != null && parts.group(1).matches("(?i)socks.*");
    String port = parts.group(3) == null && !secure ? ":" + USUAL_PORT : "";
    Url address;
    try {
      address = Url.parse(name, null, (secure ? "https://" : "http://") + parts.group(2) + port);
    } catch (PermanentFailure e) {
      throw new BadInputException(requireNonNull(e.getMessage()), e);
    }
    if (socks && address.login() != null) {
      throw new BadInputException(
          name
              + " has a login, which only an http:// or https:// proxy can take: use one of those");
    }
    return new ProxyChoice(name, socks, address);
  }

  /** As {@code -Dhttps.proxyHost} or an embedding application sets it. */
  private static Optional<ProxyChoice> javasOwn(Url target) {
    return Optional.ofNullable(ProxySelector.getDefault())
        .flatMap(selector -> selector.select(URI.create(target.origin())).stream().findFirst())
        .filter(proxy -> proxy.type() == Proxy.Type.HTTP)
        .map(proxy -> (InetSocketAddress) proxy.address())
        .map(at -> new Url(false, null, at.getHostString(), at.getPort(), "/", ""))
        .map(address -> new ProxyChoice("Java's proxy setting", false, address));
  }

  @Override
  public String toString() {
    return "the proxy " + (socks ? address.host() + ":" + address.port() : address.origin());
  }
}
