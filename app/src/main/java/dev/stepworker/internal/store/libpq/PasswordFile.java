package dev.stepworker.internal.store.libpq;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A {@code .pgpass}. The driver's own reader knows no file that a URL or a home's settings name.
 */
record PasswordFile(List<List<String>> entries) {
  static PasswordFile read(Path file) {
    if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
      return new PasswordFile(List.of());
    }
    try {
      return new PasswordFile(
          new String(Files.readAllBytes(file), UTF_8)
              .lines()
              .filter(line -> !line.startsWith("#"))
              .map(PasswordFile::fields)
              .filter(fields -> fields.size() >= 5)
              .toList());
    } catch (IOException e) {
      throw new WorkerException("cannot read the password file " + Texts.cause(e), e);
    }
  }

  /** Empty if no entry matches. */
  String password(ServerAddress server, String database, String user) {
    List<String> wanted = List.of(server.host(), String.valueOf(server.port()), database, user);
    for (List<String> entry : entries) {
      if (IntStream.range(0, 4)
          .allMatch(i -> entry.get(i).equals("*") || entry.get(i).equals(wanted.get(i)))) {
        return entry.get(4);
      }
    }
    return "";
  }

  private static List<String> fields(String line) {
    List<String> fields = new ArrayList<>();
    StringBuilder field = new StringBuilder();
    for (int i = 0; i < line.length(); i++) {
      char c = line.charAt(i);
      if (c == ':') {
        fields.add(field.toString());
        field.setLength(0);
      } else {
        field.append(c == '\\' && i + 1 < line.length() ? line.charAt(++i) : c);
      }
    }
    fields.add(field.toString());
    return fields;
  }
}
