package dev.stepworker.internal.store.event;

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
        sql.list(
            "select name, source from rules",
            row -> Map.entry(row.getString(1), row.getString(2))));
  }

  public Optional<String> source(String name) {
    return sql.first("select source from rules where name = ?", row -> row.getString(1), name);
  }

  /** The events that any of them listens to. */
  public List<String> events() {
    return sql.list("select distinct events from rules", row -> row.getString(1)).stream()
        .flatMap(String::lines)
        .toList();
  }

  public void save(String name, List<String> events, String yaml) {
    sql.update(
        "insert into rules (name, events, source) values (?, ?, ?) on conflict (name) do update set"
            + " events = excluded.events, source = excluded.source",
        name,
        String.join("\n", events),
        yaml);
  }

  /** The same, unless its YAML is no longer {@code before}, which is null for a new rule. */
  public boolean replace(String name, @Nullable String before, List<String> events, String yaml) {
    String names = String.join("\n", events);
    int changed =
        before == null
            ? sql.update(
                "insert into rules (name, events, source) values (?, ?, ?) on conflict (name) do"
                    + " nothing",
                name,
                names,
                yaml)
            : sql.update(
                "update rules set events = ?, source = ? where name = ? and source = ?",
                names,
                yaml,
                name,
                before);
    return changed == 1;
  }

  /** Counts a branch's unfinished jobs by the index that holds no others. */
  public long unfinishedJobs(String workflow) {
    return sql.number(
        "select count(*) from jobs where workflow = ? and finished_at is null", workflow);
  }

  public boolean delete(String name) {
    return sql.update("delete from rules where name = ?", name) == 1;
  }

  public Map<String, Boolean> switches() {
    return map(
        sql.list(
            "select name, enabled from rule_switches",
            row -> Map.entry(row.getString(1), row.getInt(2) != 0)));
  }

  public void setSwitch(String name, boolean enabled) {
    sql.update(
        "insert into rule_switches (name, enabled) values (?, ?) on conflict (name) do update set"
            + " enabled = excluded.enabled",
        name,
        enabled);
  }

  public void removeSwitch(String name) {
    sql.update("delete from rule_switches where name = ?", name);
  }

  public List<Subscription> subscriptions(Instant seenSince) {
    return sql.list(
        "select home, fingerprint, events, seen_at from subscriptions where seen_at >= ?",
        row ->
            new Subscription(
                row.getString(1),
                row.getString(2),
                row.getString(3).lines().toList(),
                Instant.ofEpochMilli(row.getLong(4))),
        seenSince);
  }

  public void subscribe(Subscription subscription, Instant forgetBefore) {
    sql.update(
        "delete from subscriptions where home in (select home from subscriptions where seen_at < ?"
            + sql.skipLocked()
            + ")",
        forgetBefore);
    sql.update(
        """
        insert into subscriptions (home, fingerprint, events, seen_at) values (?, ?, ?, ?)
        on conflict (home) do update
        set fingerprint = excluded.fingerprint, events = excluded.events, seen_at = excluded.seen_at
        """,
        subscription.home(),
        subscription.fingerprint(),
        String.join("\n", subscription.events()),
        subscription.seenAt());
  }

  private static <V> Map<String, V> map(List<Map.Entry<String, V>> entries) {
    Map<String, V> map = new TreeMap<>();
    entries.forEach(entry -> map.put(entry.getKey(), entry.getValue()));
    return map;
  }
}
