package dev.stepworker.internal.home.settings;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.config.MailServer;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads the {@code mail} setting. */
public final class MailReader {
  private static final int TLS_PORT = 465;

  /** Expands a setting's secrets and parses it, without quoting them in an error. */
  interface Values {
    <T> T parsed(YamlNode yaml, Function<String, T> parser);
  }

  private @Nullable String host;
  private @Nullable Integer port;
  private MailServer.@Nullable Security security;
  private @Nullable String user;
  private @Nullable String password;
  private @Nullable String from;

  private MailReader() {}

  /** Null if the host is wrong, which is reported. */
  static @Nullable MailServer read(YamlNode yaml, Values values) {
    YamlSchema<MailReader> keys =
        new YamlSchema<MailReader>()
            .set("host", (mail, value) -> mail.host = values.parsed(value, MailReader::host))
            .set("port", (mail, value) -> mail.port = values.parsed(value, MailReader::port))
            .set(
                "security",
                (mail, value) -> mail.security = values.parsed(value, MailReader::security))
            .set("user", (mail, value) -> mail.user = values.parsed(value, text -> text))
            .set("password", (mail, value) -> mail.password = values.parsed(value, text -> text))
            .set("from", (mail, value) -> mail.from = values.parsed(value, String::strip));
    Map<String, YamlNode> entries = yaml.map();
    MailReader mail = keys.apply(new MailReader(), entries);
    if (keys.knowsAll(entries) && !entries.containsKey("host")) {
      throw new BadInputException("the server is missing: add 'host'");
    }
    if (keys.knowsAll(entries) && entries.containsKey("user") != entries.containsKey("password")) {
      throw new BadInputException("a login needs both 'user' and 'password': give both or neither");
    }
    return mail.host == null ? null : mail.server(mail.host);
  }

  private MailServer server(String name) {
    MailServer.Security chosen = security != null ? security : usualSecurity(name);
    int usualPort =
        switch (chosen) {
          case STARTTLS -> 587;
          case TLS -> TLS_PORT;
          case NONE -> 25;
        };
    return new MailServer(name, port != null ? port : usualPort, chosen, user, password, from);
  }

  /**
   * Only the host's spelling decides whether it is this machine, so that no answer of a name server
   * can turn encryption off.
   */
  private MailServer.Security usualSecurity(String name) {
    if (port != null && port == TLS_PORT) {
      return MailServer.Security.TLS;
    }
    return name.matches("(?i)localhost|127(\\.\\d{1,3}){3}|::1|\\[::1]")
        ? MailServer.Security.NONE
        : MailServer.Security.STARTTLS;
  }

  private static String host(String text) {
    if (!text.strip().matches("[\\w.-]+|\\[?\\p{XDigit}*:\\p{XDigit}*:[\\p{XDigit}:.]*]?")) {
      throw new BadInputException(
          Texts.quote(text)
              + " is not a host: write it like smtp.example.com, and give a port as 'port'");
    }
    return text.strip();
  }

  private static int port(String text) {
    int port = YamlNode.integer(text);
    if (port < 1 || port > 65_535) {
      throw new BadInputException("must be between 1 and 65535, not " + port);
    }
    return port;
  }

  private static MailServer.Security security(String text) {
    List<String> names = List.of("starttls", "tls", "none");
    if (!names.contains(text.toLowerCase(Locale.ROOT))) {
      throw new BadInputException(
          Texts.quote(text) + " is not an option" + Names.choices(text, names));
    }
    return MailServer.Security.valueOf(text.toUpperCase(Locale.ROOT));
  }
}
