package dev.stepworker.internal.actions.http;

import dev.stepworker.internal.actions.network.HostNames;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the {@code no_proxy} variable. It compares text, and never looks a name up. */
public final class NoProxy {
  private static final Pattern WITH_PORT = Pattern.compile("(\\[.*]|[^:]*):(\\d+)");
  private static final Pattern NETWORK = Pattern.compile("(.*)/(\\d{1,3})");
  private static final String OCTET = "(25[0-5]|2[0-4]\\d|1?\\d?\\d)";
  private static final Pattern IPV4 = Pattern.compile(OCTET + "(\\." + OCTET + "){3}");

  private NoProxy() {}

  public static boolean covers(String list, Url target) {
    return Arrays.stream(list.toLowerCase(Locale.ROOT).split("[,\\s]+"))
        .anyMatch(entry -> entry.equals("*") || (!entry.isEmpty() && names(entry, target)));
  }

  /** Whether a URL's host is an IP address rather than a name. */
  static boolean isAddress(String host) {
    return address(host).isPresent();
  }

  private static boolean names(String entry, Url target) {
    Matcher withPort = WITH_PORT.matcher(entry);
    if (withPort.matches()) {
      return withPort.group(2).equals(String.valueOf(target.port()))
          && names(withPort.group(1), target);
    }
    return address(target.host())
        .map(address -> inNetwork(address, entry))
        .orElseGet(() -> inDomain(target.host(), entry));
  }

  private static boolean inDomain(String host, String entry) {
    try {
      String domain = HostNames.toAscii(entry.replaceAll("^\\*?\\.|\\.$", ""));
      return ("." + host.replaceFirst("\\.$", "")).endsWith("." + domain);
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  private static boolean inNetwork(InetAddress address, String entry) {
    Matcher network = NETWORK.matcher(entry);
    byte[] bytes = address.getAddress();
    int free = network.matches() ? bytes.length * 8 - Integer.parseInt(network.group(2)) : 0;
    return address(network.matches() ? network.group(1) : entry)
        .map(InetAddress::getAddress)
        .filter(other -> other.length == bytes.length && free >= 0)
        .filter(other -> new BigInteger(1, other).xor(new BigInteger(1, bytes)).bitLength() <= free)
        .isPresent();
  }

  private static Optional<InetAddress> address(String text) {
    boolean ipv6 = text.contains(":");
    if (!ipv6 && !IPV4.matcher(text).matches()) {
      return Optional.empty();
    }
    try {
      // What stands in brackets is never taken for a name.
      return Optional.of(
          InetAddress.getAllByName(ipv6 && !text.startsWith("[") ? "[" + text + "]" : text)[0]);
    } catch (UnknownHostException e) {
      return Optional.empty();
    }
  }
}
