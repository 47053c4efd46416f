package dev.stepworker.internal.store.event;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.TEXT;
import static dev.stepworker.internal.store.sql.Columns.flag;
import static dev.stepworker.internal.store.sql.Columns.instant;

import dev.stepworker.internal.store.sql.Sql;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Rules that live in the database, people's switches for all rules, and who listens to what. */
public final class StoredRules {
  /** The events that one home's definitions listen to. */
  public record Subscription(
      String home, String fingerprint, List<String> events, Instant seenAt) {}

  private final Sql sql;

  public StoredRules(Sql sql) {
    this.sql = sql;
  }

  /** Each rule's YAML, by name. */
  public Map<String, String> sources() {
    return map(
        sql.createQuery("select name, source from rules")
            .map((row, context) -> Map.entry(row.getString("name"), row.getString("source")))
            .list());
  }

  public Optional<String> source(String name) {
    return sql.createQuery("select source from rules where name = :name")
        .bind("name", name)
        .map(TEXT)
        .findFirst();
  }

  /** The events that any of them listens to. */
  public List<String> events() {
    return sql.createQuery("select distinct events from rules").map(TEXT).list().stream()
        .flatMap(String::lines)
        .toList();
  }

  public void save(String name, List<String> events, String yaml) {
    sql.createUpdate(
            "insert into rules (name, events, source) values (:name, :events, :yaml) on conflict"
                + " (name) do update set events = excluded.events, source = excluded.source")
        .bind("name", name)
        .bind("events", String.join("\n", events))
        .bind("yaml", yaml)
        .execute();
  }

  /** The same, unless its YAML is no longer {@code before}, which is null for a new rule. */
  public boolean replace(String name, @Nullable String before, List<String> events, String yaml) {
    String names = String.join("\n", events);
    int changed =
        before == null
            ? sql.createUpdate(
                    "insert into rules (name, events, source) values (:name, :names, :yaml) on"
                        + " conflict (name) do nothing")
                .bind("name", name)
                .bind("names", names)
                .bind("yaml", yaml)
                .execute()
            : sql.createUpdate(
                    "update rules set events = :names, source = :yaml where name = :name and source"
                        + " = :before")
                .bind("names", names)
                .bind("yaml", yaml)
                .bind("name", name)
                .bind("before", before)
                .execute();
    return changed == 1;
  }

  /** Counts the unfinished jobs of the workflow that runs one branch of a rule. */
  public long unfinishedJobs(String workflow) {
    return sql.createQuery(
            "select count(*) from jobs where workflow = :workflow and finished_at is null")
        .bind("workflow", workflow)
        .map(NUMBER)
        .one();
  }

  public boolean delete(String name) {
    return sql.createUpdate("delete from rules where name = :name").bind("name", name).execute()
        == 1;
  }

  public Map<String, Boolean> switches() {
    return map(
        sql.createQuery("select name, enabled from rule_switches")
            .map((row, context) -> Map.entry(row.getString("name"), flag(row, "enabled")))
            .list());
  }

  public void setSwitch(String name, boolean enabled) {
    sql.createUpdate(
            "insert into rule_switches (name, enabled) values (:name, :enabled) on conflict (name)"
                + " do update set enabled = excluded.enabled")
        .bind("name", name)
        .bind("enabled", enabled)
        .execute();
  }

  public void removeSwitch(String name) {
    sql.createUpdate("delete from rule_switches where name = :name").bind("name", name).execute();
  }

  public List<Subscription> subscriptions(Instant seenSince) {
    return sql.createQuery(
            "select home, fingerprint, events, seen_at from subscriptions where seen_at >="
                + " :seenSince")
        .bind("seenSince", seenSince)
        .map(
            (row, context) ->
                new Subscription(
                    row.getString("home"),
                    row.getString("fingerprint"),
                    row.getString("events").lines().toList(),
                    instant(row, "seen_at")))
        .list();
  }

  public void subscribe(Subscription subscription, Instant forgetBefore) {
    sql.createUpdate(
            "delete from subscriptions where home in (select home from subscriptions where seen_at"
                + " < :forgetBefore"
                + sql.skipLocked()
                + ")")
        .bind("forgetBefore", forgetBefore)
        .execute();
    sql.createUpdate(
            """
            insert into subscriptions (home, fingerprint, events, seen_at) values (:home, :fingerprint, :events, :seenAt)
            on conflict (home) do update
            set fingerprint = excluded.fingerprint, events = excluded.events, seen_at = excluded.seen_at
            """)
        .bind("home", subscription.home())
        .bind("fingerprint", subscription.fingerprint())
        .bind("events", String.join("\n", subscription.events()))
        .bind("seenAt", subscription.seenAt())
        .execute();
  }

  private static <V> Map<String, V> map(List<Map.Entry<String, V>> entries) {
    Map<String, V> map = new TreeMap<>();
    entries.forEach(entry -> map.put(entry.getKey(), entry.getValue()));
    return map;
  }
}
