package dev.stepworker.internal.store.libpq;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A {@code pg_service.conf}, whose sections each give a name to some parameters. */
final class ServiceFile {
  /** libpq has this folder compiled in, and this is Debian's and Ubuntu's. */
  private static final String SYSTEM_FOLDER = "/etc/postgresql-common";

  private ServiceFile() {}

  /** The parameters of a service, from the user's file or else the system's. */
  static Map<String, String> lookUp(String service, Map<String, String> env, Path home) {
    String named = env.getOrDefault("PGSERVICEFILE", "");
    Path own = named.isEmpty() ? home.resolve(".pg_service.conf") : Path.of(named);
    Path system = Path.of(env.getOrDefault("PGSYSCONFDIR", SYSTEM_FOLDER), "pg_service.conf");
    if (!named.isEmpty() && !Files.exists(own)) {
      throw new BadInputException("the file " + own + " that PGSERVICEFILE names does not exist");
    }
    return section(own, service)
        .or(() -> section(system, service))
        .orElseThrow(
            () ->
                new BadInputException(
                    "the PostgreSQL service "
                        + Texts.quote(service)
                        + " is in neither "
                        + own
                        + " nor "
                        + system
                        + ": add it there, or name its file in PGSERVICEFILE"));
  }

  private static Optional<Map<String, String>> section(Path file, String service) {
    List<String> lines = Files.exists(file) ? lines(file) : List.of();
    int start = 0;
    while (start < lines.size() && !lines.get(start).startsWith("[" + service + "]")) {
      start++;
    }
    Map<String, String> parameters = new LinkedHashMap<>();
    for (int i = start + 1; i < lines.size() && !lines.get(i).startsWith("["); i++) {
      if (lines.get(i).isEmpty() || lines.get(i).startsWith("#")) {
        continue;
      }
      String place = "line " + (i + 1) + " of " + file;
      String[] sides = lines.get(i).split("=", 2);
      Keyword keyword = Keyword.ALL.get(sides[0]);
      if (sides.length < 2 || keyword == null || sides[0].equals("service")) {
        throw new BadInputException(
            place + " is not a PostgreSQL parameter: write it like sslmode=require");
      }
      if (!sides[1].isEmpty()) {
        parameters.putIfAbsent(sides[0], keyword.checked(sides[1], sides[0] + " in " + place));
      }
    }
    return start < lines.size() ? Optional.of(parameters) : Optional.empty();
  }

  private static List<String> lines(Path file) {
    try {
      return new String(Files.readAllBytes(file), UTF_8).lines().map(String::strip).toList();
    } catch (IOException e) {
      throw new BadInputException("cannot read the PostgreSQL service file " + Texts.cause(e), e);
    }
  }
}
