package dev.stepworker.internal.engine.core;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.api.When;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.config.MessageWorkflows;
import dev.stepworker.internal.config.RuleEntry;
import dev.stepworker.internal.store.event.StoredRules;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds workflows and rules by name. A rule comes from a file, the database or a plugin, in that
 * order, and each of its branches is a workflow. Each is read only once, so make a new resolver for
 * each tick or query. Thread-safe.
 */
public final class DefinitionResolver {
  private static final String PREFIX = "rule.";
  private static final String ELSE = ".else";

  private final EngineContext context;
  private final Definitions definitions;
  private final Map<String, Workflow> branches = new ConcurrentHashMap<>();
  private final Map<String, Optional<RuleEntry>> entries = new ConcurrentHashMap<>();
  private @Nullable List<RuleEntry> all;
  private @Nullable List<RuleEntry> active;
  private @Nullable Map<String, Boolean> switches;

  public DefinitionResolver(EngineContext context, Definitions definitions) {
    this.context = context;
    this.definitions = definitions;
  }

  public Definitions definitions() {
    return definitions;
  }

  /** Whether the workflow is a rule's branch, and so none of the home's own workflows. */
  public static boolean isOfRule(String workflow) {
    return workflow.startsWith(PREFIX);
  }

  public static String workflowName(String rule, boolean then) {
    return PREFIX + rule + (then ? "" : ELSE);
  }

  /**
   * Any workflow, a rule's branch too. Throws {@link BadInputException} if it is missing or broken.
   */
  public Workflow workflow(String name) {
    if (!name.startsWith(PREFIX)) {
      return definitions.workflow(name);
    }
    Workflow known = branches.get(name);
    if (known == null) {
      known =
          MessageWorkflows.is(name)
              ? MessageWorkflows.named(name, context.settings(), definitions)
              : branch(name);
      branches.put(name, known);
    }
    return known;
  }

  /** Whether there is surely no such workflow or rule, not even a broken one. */
  public boolean lacks(String name) {
    return definitions.lacks(name) && (!name.startsWith(PREFIX) || find(ruleOf(name)).isEmpty());
  }

  private static boolean isThen(String branch) {
    return !branch.endsWith(ELSE) || branch.equals("rule" + ELSE);
  }

  private static String ruleOf(String branch) {
    return branch.substring(
        PREFIX.length(), branch.length() - (isThen(branch) ? 0 : ELSE.length()));
  }

  /** The rule's condition, if the workflow is the branch for when that holds. */
  public Optional<When> premise(String workflow) {
    return workflow.startsWith(PREFIX) && !workflow.substring(PREFIX.length()).endsWith(ELSE)
        ? find(workflow.substring(PREFIX.length())).map(RuleEntry::rule).map(Rule::when)
        : Optional.empty();
  }

  /**
   * Uses this unsaved rule in place of any with its name, to try it out. Call it before all else.
   */
  public RuleEntry suppose(Rule rule) {
    RuleEntry entry =
        new RuleEntry(rule.name(), rule, rule.events(), RuleEntry.DATABASE, List.of());
    entries.put(rule.name(), Optional.of(entry));
    return entry;
  }

  /** A digest of the stored rule's YAML; empty if there is none. */
  public String version(String name) {
    return version(stored(rules -> rules.source(name), Optional.empty()));
  }

  public static String version(Optional<String> yaml) {
    return yaml.map(text -> UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString()).orElse("");
  }

  private Workflow branch(String name) {
    boolean then = isThen(name);
    RuleEntry entry = entry(ruleOf(name));
    Rule rule = entry.rule();
    if (rule == null) {
      throw new BadInputException(
          "rule '" + entry.name() + "' is broken: " + entry.problems().get(0));
    }
    List<Step> steps = then ? rule.then() : rule.otherwise();
    if (steps.isEmpty()) {
      throw new BadInputException(
          "rule '"
              + rule.name()
              + "' has no '"
              + (then ? "then" : "else")
              + "' any more: bring it back, or delete the job");
    }
    Workflow.Builder builder = Workflow.named(name).title(rule.title()).priority(rule.priority());
    steps.forEach(builder::step);
    return builder.build();
  }

  public RuleEntry entry(String name) {
    return find(name)
        .orElseThrow(
            () ->
                new BadInputException(
                    "there is no rule "
                        + Texts.quote(name)
                        + Names.didYouMean(name, all().stream().map(RuleEntry::name).toList())));
  }

  public Optional<RuleEntry> find(String name) {
    Optional<RuleEntry> entry = entries.get(name);
    if (entry == null) {
      Optional<RuleEntry> defined = definitions.rules().rule(name);
      entry =
          defined
              .filter(found -> !found.origin().equals(RuleEntry.PRESET))
              .or(
                  () ->
                      stored(rules -> rules.source(name), Optional.<String>empty())
                          .map(yaml -> definitions.rules().parse(name, yaml)))
              .or(() -> defined);
      entries.put(name, entry);
    }
    return entry;
  }

  /** By name. */
  public List<RuleEntry> all() {
    if (all == null) {
      Map<String, RuleEntry> byName = new TreeMap<>();
      definitions.rules().rules().forEach(entry -> byName.put(entry.name(), entry));
      stored(StoredRules::sources, Map.<String, String>of())
          .keySet()
          .forEach(name -> find(name).ifPresent(entry -> byName.put(name, entry)));
      all = List.copyOf(byName.values());
    }
    return all;
  }

  /** The rules that are on and listen to an event. It builds no lazy preset that is off. */
  public List<RuleEntry> activeFor(String event) {
    if (active == null) {
      Map<String, RuleEntry> byName = new TreeMap<>();
      definitions.rules().fileRules().forEach(entry -> byName.put(entry.name(), entry));
      Stream.concat(
              stored(StoredRules::sources, Map.<String, String>of()).keySet().stream(),
              switchedOn().stream())
          .forEach(name -> find(name).ifPresent(entry -> byName.put(name, entry)));
      active = byName.values().stream().filter(this::isEnabled).toList();
    }
    return active.stream().filter(entry -> listens(entry, event)).toList();
  }

  /** The rules that a person has turned on, by name. */
  public List<String> switchedOn() {
    return switches().entrySet().stream()
        .filter(Map.Entry::getValue)
        .map(Map.Entry::getKey)
        .toList();
  }

  private static boolean listens(RuleEntry entry, String event) {
    return entry.events().isEmpty() || entry.events().contains(event);
  }

  private Map<String, Boolean> switches() {
    if (switches == null) {
      switches = stored(StoredRules::switches, Map.of());
    }
    return switches;
  }

  /** Also the broken rules that may be meant for it. */
  public List<RuleEntry> listeningTo(String event) {
    return all().stream().filter(entry -> listens(entry, event)).toList();
  }

  public boolean isEnabled(RuleEntry entry) {
    return switches()
        .getOrDefault(
            entry.name(),
            !entry.origin().equals(RuleEntry.PRESET)
                && (entry.rule() == null || entry.rule().isEnabled()));
  }

  /** Looking at a home's rules must not make its database. */
  private <T> T stored(Function<StoredRules, T> query, T none) {
    return context.store().exists() ? context.store().read(tx -> query.apply(tx.rules())) : none;
  }
}
