package dev.stepworker.internal.steps;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A script's environment. */
public final class ScriptEnvironment {
  /** Linux refuses a value over 128 KiB, and an environment over about 2 MiB. */
  private static final int LONGEST_VALUE = 100_000;

  private static final int MOST_BYTES = 512 << 10;

  private static final int MOST_CLASHES = 10;

  private final Map<String, String> values;
  private final Map<String, String> fieldOf = new HashMap<>();
  private final Map<String, String> clashes = new LinkedHashMap<>();
  private final Map<String, String> leftOut = new LinkedHashMap<>();
  private int bytes;

  public ScriptEnvironment(Map<String, String> base) {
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
            "TZ",
            ZoneVariable.of(settings.zone()),
            "PATH",
            Script.STANDARD_PATH));
    for (String name : Stream.concat(Stream.of("HOME"), settings.passEnv().stream()).toList()) {
      // The launcher renames Java's own option variables, so that Java does not announce them.
      String value = System.getenv().getOrDefault(name, System.getenv("WORKER_KEPT_" + name));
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
    values.put(name, Texts.wellFormed(text));
  }

  /**
   * Sets a variable if its value fits into an environment; scripts find the others in a file.
   *
   * @return whether it did
   */
  boolean offer(String name, @Nullable Object plain) {
    String text = Json.text(plain);
    if (Json.exceeds(text, LONGEST_VALUE - name.length())) {
      leftOut.put(name, "is over 100,000 bytes");
    } else if (text.indexOf('\0') >= 0) {
      leftOut.put(name, "holds a NUL");
    } else if (Json.exceeds(text, MOST_BYTES - bytes - name.length())) {
      leftOut.put(name, "would bring the variables to over 512 KiB");
    } else {
      bytes += name.length() + text.getBytes(UTF_8).length + 16;
      values.put(name, Texts.wellFormed(text));
      return true;
    }
    return false;
  }

  /** Offers each field as the prefix and its name in upper case, other characters as {@code _}. */
  public void offerAll(String prefix, Map<String, @Nullable Object> fields) {
    fields.forEach(
        (field, value) -> {
          String name = variable(prefix, field);
          String before = values.get(name);
          if (offer(name, value)) {
            String other = fieldOf.put(name, field);
            if (before == null || before.equals(values.get(name))) {
              return;
            }
            if (other == null) {
              addReplaced(name, field);
            } else if (clashes.size() < MOST_CLASHES) {
              addShared(name, prefix, field, other);
            }
          }
        });
  }

  /** Adds variables that were prepared once for many calls. */
  void include(ScriptEnvironment prepared) {
    prepared.values.forEach(
        (name, text) -> {
          String before = values.put(name, text);
          if (before != null && !before.equals(text)) {
            addReplaced(name, prepared.fieldOf.getOrDefault(name, name));
          }
        });
    clashes.putAll(prepared.clashes);
  }

  private static String variable(String prefix, String field) {
    StringBuilder name = new StringBuilder(prefix);
    field
        .codePoints()
        .forEach(
            c ->
                name.append(
                    c < 128 && Character.isLetterOrDigit(c)
                        ? Character.toUpperCase((char) c)
                        : '_'));
    return name.toString();
  }

  private void addReplaced(String name, String field) {
    clashes.put(
        name,
        Texts.quote(field)
            + " replaces the variable "
            + name
            + " of env or secrets.env: give that variable another name");
  }

  private void addShared(String name, String prefix, String field, String other) {
    String owner = prefix.substring(0, prefix.length() - 1).toLowerCase(Locale.ROOT);
    clashes.put(
        name + " " + other,
        Texts.quote(other)
            + " and "
            + Texts.quote(field)
            + " share the variable "
            + name
            + ", so "
            + Texts.quote(other)
            + " is not in it: give it a variable of its own in env, with ${{ "
            + owner
            + "["
            + Texts.quote(other.replace("\\", "\\\\").replace("'", "\\'"))
            + "] }}");
  }

  /** A line for each value that another has pushed out of its variable. */
  Collection<String> clashes() {
    return clashes.values();
  }

  /** A line for each variable that the text names, and whose value did not fit. */
  List<String> leftOutAmong(String text) {
    if (leftOut.isEmpty()) {
      return List.of();
    }
    List<String> lines = new ArrayList<>();
    for (String word : text.split("\\W+", -1)) {
      if (leftOut.containsKey(word)) {
        lines.add(
            word
                + (values.containsKey(word) ? " holds another name's value" : " is not set")
                + ", as its value "
                + leftOut.get(word)
                + (word.startsWith("EVENT_")
                    ? ": pass a part of it through env"
                    : ": read it from the file $WORKER_" + word.substring(0, 4)));
      }
    }
    return lines;
  }

  public Map<String, String> toMap() {
    return values;
  }
}
