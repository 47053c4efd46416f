package dev.stepworker.internal.steps;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.value.Json;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A script's environment. */
public final class Variables {
  /** Linux refuses a value over 128 KiB, and an environment over about 2 MiB. */
  private static final int LONGEST_VALUE = 100_000;

  private static final int MOST_BYTES = 512 << 10;

  private final Map<String, String> values;
  private int bytes;

  public Variables(Map<String, String> base) {
    values = new HashMap<>(base);
  }

  /** What every script of a home gets: the same from cron as from a login shell. */
  public static Map<String, String> base(Path home, Settings settings, Secrets secrets) {
    Map<String, String> env = new HashMap<>();
    String user = System.getProperty("user.name", "");
    env.putAll(
        Map.of(
            "HOME",
            System.getProperty("user.home", "/"),
            "USER",
            user,
            "LOGNAME",
            user,
            "LANG",
            "C.UTF-8",
            "PATH",
            Script.STANDARD_PATH));
    for (String name : Stream.concat(Stream.of("HOME"), settings.passEnv().stream()).toList()) {
      String value = System.getenv(name);
      if (value != null) {
        env.put(name, value);
      }
    }
    env.putAll(secrets.values());
    env.putAll(settings.env());
    // So that a script can call worker itself, and reach this home.
    env.put("WORKER_HOME", home.toString());
    env.put("WORKER_DB", settings.database());
    String launcher = System.getProperty("stepworker.launcher");
    if (launcher != null) {
      env.put("WORKER_JAVA", Path.of(System.getProperty("java.home"), "bin", "java").toString());
      env.put("PATH", env.get("PATH") + ":" + Path.of(launcher).getParent());
    }
    return env;
  }

  public void set(String name, Object value) {
    String text = value.toString();
    if (text.indexOf('\0') >= 0 || Json.exceeds(text, LONGEST_VALUE)) {
      throw new BadInputException(
          "the variable "
              + name
              + " is over 100,000 bytes or holds a NUL: read the value from $WORKER_DATA instead");
    }
    values.put(name, text);
  }

  /** Sets a variable if its value fits into an environment; scripts find the others in a file. */
  public void offer(String name, @Nullable Object plain) {
    String text = Json.text(plain);
    if (text.indexOf('\0') < 0
        && !Json.exceeds(name + text, Math.min(LONGEST_VALUE, MOST_BYTES - bytes))) {
      bytes += name.length() + text.getBytes(UTF_8).length + 16;
      values.put(name, text);
    }
  }

  /** Offers each field as the prefix and its name in upper case, other characters as {@code _}. */
  public void offerAll(String prefix, Map<String, @Nullable Object> fields) {
    fields.forEach(
        (name, value) -> {
          StringBuilder variable = new StringBuilder(prefix);
          name.codePoints()
              .forEach(
                  c ->
                      variable.append(
                          c < 128 && Character.isLetterOrDigit(c)
                              ? Character.toUpperCase((char) c)
                              : '_'));
          offer(variable.toString(), value);
        });
  }

  public Map<String, String> toMap() {
    return values;
  }
}
