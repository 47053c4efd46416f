package dev.stepworker.internal.store.libpq;

import static dev.stepworker.internal.store.libpq.ConnectionString.malformed;

import dev.stepworker.api.BadInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * One of the servers that a URL lists.
 *
 * @param host the name that certificates and the password file go by
 * @param address where to connect; empty to look {@code host} up
 */
record ServerAddress(String host, String address, int port) {
  private static final String IPV6 = "\\p{XDigit}*:[\\p{XDigit}:.]+(%\\w+)?";

  static List<ServerAddress> listed(Map<String, String> parameters) {
    String[] hosts = parameters.getOrDefault("host", "").split(",", -1);
    String[] addresses = parameters.getOrDefault("hostaddr", "").split(",", -1);
    String[] ports = parameters.getOrDefault("port", "").split(",", -1);
    int count = Math.max(hosts.length, addresses.length);
    if (parameters.containsKey("host")
        && parameters.containsKey("hostaddr")
        && hosts.length != addresses.length) {
      throw malformed("needs one hostaddr for each host");
    }
    if (ports.length != 1 && ports.length != count) {
      throw malformed("needs one port, or one for each host");
    }
    List<ServerAddress> servers = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      String host = hosts[i % hosts.length].replaceFirst("^\\[(.*)]$", "$1");
      String address = addresses[i % addresses.length];
      if (host.isEmpty() && address.isEmpty() && parameters.containsKey("requirepeer")) {
        throw new BadInputException(
            "PostgreSQL's requirepeer checks a Unix socket, which the driver cannot use: remove"
                + " it, and name a host");
      }
      servers.add(checked(host, address, ports[i % ports.length].strip()));
    }
    return servers;
  }

  private static ServerAddress checked(String host, String address, String port) {
    if (!address.isEmpty() && !address.matches("\\d{1,3}(\\.\\d{1,3}){3}|" + IPV6)) {
      throw new BadInputException(
          "PostgreSQL's hostaddr must be an IP address: put a name in host");
    }
    boolean socket = host.startsWith("/") || host.startsWith("@");
    if (socket && address.isEmpty()) {
      throw new BadInputException(
          "the PostgreSQL URL or PGHOST names a Unix socket, which the driver cannot use: name a"
              + " host, such as localhost");
    }
    String name = !host.isEmpty() && !socket ? host : address.isEmpty() ? "localhost" : address;
    if (!name.matches("[\\w.-]+|" + IPV6)) {
      throw malformed("has a host that is no name or address");
    }
    if (!port.isEmpty() && !(port.matches("[1-9]\\d{0,4}") && Integer.parseInt(port) <= 65535)) {
      throw malformed("has a port that is not a number from 1 to 65535");
    }
    return new ServerAddress(name, address, port.isEmpty() ? 5432 : Integer.parseInt(port));
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
