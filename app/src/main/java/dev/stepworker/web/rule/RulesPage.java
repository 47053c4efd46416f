package dev.stepworker.web.rule;

import dev.stepworker.Worker;
import dev.stepworker.internal.config.RuleEntry;
import dev.stepworker.model.CatalogView;
import dev.stepworker.model.EventView;
import dev.stepworker.model.RuleVerdict;
import dev.stepworker.model.RuleView;
import dev.stepworker.web.http.Request;
import dev.stepworker.web.http.Routes;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The list of rules, and what they have lately made of events. */
public final class RulesPage {
  /** What one rule made of one event. */
  public record Firing(EventView event, RuleVerdict verdict) {}

  /** What the page shows. */
  public record Listing(CatalogView catalog, List<RuleView> rules, List<Firing> firings) {}

  /** How many of the newest events are looked at, so that a page never searches them all. */
  static final int EVENTS = 100;

  private static final int FIRINGS = 20;

  private RulesPage() {}

  public static void addTo(Routes routes) {
    routes.get(
        "/rules",
        request -> {
          Worker worker = request.worker();
          request.render(
              200,
              "rules/list",
              new Listing(
                  worker.catalog(),
                  worker.rules().list(),
                  firings(worker.events().recent(null, EVENTS).stream(), rule -> true)));
        });
  }

  static List<Firing> firings(Stream<EventView> events, Predicate<String> rules) {
    return events
        .sorted(Comparator.comparingLong(EventView::id).reversed())
        .flatMap(
            event ->
                event.verdicts().stream()
                    .filter(verdict -> rules.test(verdict.rule()))
                    .map(verdict -> new Firing(event, verdict)))
        .limit(FIRINGS)
        .toList();
  }

  public static String path(String rule) {
    return "/rules/" + Request.encode(rule);
  }

  public static boolean isStored(RuleView rule) {
    return rule.origin().equals(RuleEntry.DATABASE);
  }

  /** Where a rule comes from, to follow "from". */
  public static String source(RuleView rule) {
    return isStored(rule)
        ? "the editor"
        : rule.origin().equals(RuleEntry.PRESET) ? "a plugin" : rule.origin();
  }
}
