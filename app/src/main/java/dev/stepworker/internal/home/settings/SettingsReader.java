package dev.stepworker.internal.home.settings;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Notify;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.engine.enqueue.LockNames;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.yaml.YamlFile;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import dev.stepworker.internal.store.postgres.PostgresUrl;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Spellings;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobState;
import dev.stepworker.model.Problem;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads {@code worker.yaml}. */
public final class SettingsReader {
  public static final String NAME = "worker.yaml";

  private final Path home;
  private final Secrets secrets;
  private final ProblemCollector report;
  private final YamlSchema<SettingsDraft> keys =
      new YamlSchema<SettingsDraft>()
          .set("database", this::database)
          .set("databases", this::databases)
          .set("budget", (draft, value) -> draft.budget = parsed(value, SettingsReader::positive))
          .set("parallel", (draft, value) -> draft.parallel = count(value, 1000))
          .set("locks", this::locks)
          .set("max-crashes", (draft, value) -> draft.maxCrashes = count(value, 1_000_000))
          .set("zone", (draft, value) -> draft.zone = parsed(value, SettingsReader::zone))
          .set("keep", this::keep)
          .set("lease", (draft, value) -> draft.lease = parsed(value, SettingsReader::lease))
          .set("host", (draft, value) -> draft.host = parsed(value, SettingsReader::host))
          .set("mail", (draft, value) -> draft.mail = MailReader.read(value, this::parsed))
          .set("url", (draft, value) -> draft.url = parsed(value, SettingsReader::pageUrl))
          .set("notify", this::notify)
          .set("heartbeat", this::heartbeat)
          .set("env", this::env)
          .set("pass-env", this::passEnv)
          .set("globals", (draft, value) -> draft.globals = globals(value))
          .set(
              "network-disk", (draft, value) -> draft.networkDisk = parsed(value, Spellings::bool));

  public SettingsReader(Path home, Secrets secrets) {
    this.home = home;
    this.secrets = secrets;
    report = new ProblemCollector(NAME, secrets);
  }

  public List<Problem> readInto(SettingsDraft draft) {

    YamlFile.read(home.resolve(NAME), report)
        .flatMap(root -> root.attempt(YamlNode::map))
        .ifPresent(entries -> keys.apply(draft, entries));
    return report.problems();
  }

  private String expanded(YamlNode yaml) {
    return SecretTemplates.expand(yaml.text(), secrets);
  }

  private <T> T parsed(YamlNode yaml, Function<String, T> parser) {
    String text = expanded(yaml);
    try {
      return parser.apply(text);
    } catch (BadInputException e) {
      // The parser's message quotes the value, and a short or shortened secret escapes masking.
      throw Templates.hasExpression(yaml.text())
          ? new BadInputException(
              "the value of " + Texts.quote(yaml.text()) + " does not fit this setting")
          : e;
    }
  }

  private void database(SettingsDraft draft, YamlNode yaml) {
    draft.database = parsed(yaml, text -> SettingsDraft.location(text, home));
  }

  private void databases(SettingsDraft draft, YamlNode yaml) {
    yaml.map()
        .forEach(
            (name, value) ->
                value
                    .attempt(each -> parsed(each, this::userDatabase))
                    .ifPresent(location -> draft.databases.put(name, location)));
  }

  private String userDatabase(String text) {
    String location = SettingsDraft.location(text.strip(), home);
    if (PostgresUrl.matches(location)) {
      PostgresUrl.check(location);
    } else if (!location.startsWith("/") && !location.startsWith("jdbc:")) {
      throw new BadInputException(
          "this kind of URL is unknown: give a SQLite path, a postgres:// URL, or a jdbc: URL whose"
              + " driver is in plugins/");
    }
    return location;
  }

  private void locks(SettingsDraft draft, YamlNode yaml) {
    yaml.map()
        .forEach(
            (name, value) ->
                value
                    .attempt(each -> Map.entry(lockName(name), count(each, 10_000)))
                    .ifPresent(entry -> draft.locks.put(name, entry.getValue())));
  }

  private static String lockName(String name) {
    if (Templates.hasExpression(name)) {
      throw new BadInputException("a limit is for one lock: write its whole name, without ${{ }}");
    }
    return LockNames.check(name);
  }

  private static String pageUrl(String text) {
    NotifyCheck.url("it", text);
    if (text.matches(".*[?#].*|[^/]*//[^/]*@.*")) {
      throw new BadInputException("links begin with it, so it cannot hold a login, '?' or '#'");
    }
    return text.strip().replaceFirst("/+$", "");
  }

  private void heartbeat(SettingsDraft draft, YamlNode yaml) {
    NotifyCheck.url("it", yaml.text(), secrets);
    draft.heartbeat = expanded(yaml);
  }

  private void notify(SettingsDraft draft, YamlNode yaml) {
    draft.notify =
        NotifyReader.read(
            yaml,
            address -> NotifyCheck.address(address, secrets),
            url -> NotifyCheck.url("it", url, secrets));
    if (report.isClean()) {
      NotifyCheck.channels(draft.notify, Notify.inherited(), draft.mail);
    }
  }

  private int count(YamlNode yaml, int most) {
    return parsed(
        yaml,
        text -> {
          int count = YamlNode.integer(text);
          if (count < 1 || count > most) {
            throw new BadInputException("must be between 1 and " + most + ", not " + count);
          }
          return count;
        });
  }

  private static Duration positive(String text) {
    Duration duration = Durations.parse(text);
    if (duration.isZero()) {
      throw new BadInputException("must be longer than 0s");
    }
    return duration;
  }

  public static ZoneId zone(String text) {
    try {
      return ZoneId.of(text.strip());
    } catch (DateTimeException e) {
      throw new BadInputException(
          Texts.quote(text)
              + " is not a time zone: write it like Europe/Berlin or UTC"
              + Names.didYouMean(text, new TreeSet<>(ZoneId.getAvailableZoneIds())),
          e);
    }
  }

  private void env(SettingsDraft draft, YamlNode yaml) {
    yaml.map()
        .forEach(
            (name, value) ->
                value
                    .attempt(each -> Map.entry(variable(name), expanded(each)))
                    .ifPresent(entry -> draft.env.put(name, entry.getValue())));
  }

  private static Duration lease(String text) {
    Duration lease = Durations.parse(text);
    if (lease.toSeconds() < 1 || lease.toHours() >= 12) {
      throw new BadInputException("must be at least 1s, and under 12h");
    }
    return lease;
  }

  private static String host(String text) {
    if (!text.matches("\\w[\\w.-]{0,99}")) {
      throw new BadInputException(
          Texts.quote(text) + " is not a host name: use letters, digits, '-' and '.'");
    }
    return text;
  }

  private void keep(SettingsDraft draft, YamlNode yaml) {
    YamlSchema<SettingsDraft> states = new YamlSchema<>();
    for (JobState state : List.of(JobState.DONE, JobState.FAILED, JobState.ABORTED)) {
      states.set(
          state.toString(),
          (settings, value) ->
              settings.keep = settings.keep.with(state, parsed(value, SettingsReader::keepTime)));
    }
    states.set(
        "events",
        (settings, value) ->
            settings.keep = settings.keep.withEvents(parsed(value, SettingsReader::keepTime)));
    states.apply(draft, yaml.map());
  }

  private static Optional<Duration> keepTime(String text) {
    return text.equals("forever") ? Optional.empty() : Optional.of(Durations.parse(text));
  }

  private void passEnv(SettingsDraft draft, YamlNode yaml) {
    yaml.oneOrMore()
        .forEach(
            name ->
                name.attempt(value -> draft.passEnv.add(parsed(value, SettingsReader::variable))));
  }

  private static String variable(String name) {
    if (!SecretsFile.isVariable(name)) {
      throw new BadInputException(
          Texts.quote(name) + " cannot name an environment variable: use letters, digits and '_'");
    }
    return name;
  }

  private static Map<String, @Nullable Object> globals(YamlNode yaml) {
    Map<String, @Nullable Object> globals = new LinkedHashMap<>();
    yaml.map()
        .forEach(
            (name, value) ->
                globals.put(
                    name,
                    value.tree(
                        leaf ->
                            leaf.attempt(SettingsReader::literal).isPresent()
                                ? leaf.plain()
                                : null)));
    return Collections.unmodifiableMap(globals);
  }

  private static String literal(YamlNode yaml) {
    if (Templates.hasExpression(yaml.text())) {
      throw new BadInputException(
          "globals get stored, so they cannot hold ${{ }}: pass a secret through env");
    }
    return yaml.text();
  }
}
