package dev.stepworker.internal.store.bulk;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;

import dev.stepworker.internal.store.event.Origin;
import dev.stepworker.internal.store.job.JobInsert;
import dev.stepworker.internal.store.job.Jobs;
import dev.stepworker.internal.store.job.LargeTexts;
import dev.stepworker.internal.store.sql.Batches;
import dev.stepworker.internal.store.sql.Parameters;
import dev.stepworker.internal.store.sql.Sql;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Stores many jobs or events with few statements. Their ids ascend in the order given. */
public final class BulkInserts {
  /** What sets a job apart from the others of its file. */
  public record JobValues(String title, String data, List<String> locks) {}

  /** What sets an event apart from the others of its transaction. The fields are JSON. */
  public record EventValues(String name, String fields) {}

  /** The tables that hold rows for a new job, with their columns besides job_id. */
  private static final Map<String, String> CHILD_TABLES =
      Map.of("job_tags", "tag", "dependencies", "after_id, met", "waits", "event, since");

  private final Sql sql;

  public BulkInserts(Sql sql) {
    this.sql = sql;
  }

  /**
   * Creates the first job as any other, and the rest as its copies.
   *
   * @param sample must have no key, and must not come from a rule
   */
  public LongStream jobs(JobInsert sample, Stream<JobValues> jobs, Instant now) {
    Iterator<JobValues> rest = jobs.iterator();
    if (!rest.hasNext()) {
      return LongStream.empty();
    }
    JobValues head = rest.next();
    long first =
        new Jobs(sql).create(sample.with(head.title(), head.data()).withLocks(head.locks()), now);
    List<String> tables =
        CHILD_TABLES.keySet().stream()
            .filter(
                table ->
                    sql.createQuery("select 1 from " + table + " where job_id = :first limit 1")
                        .bind("first", first)
                        .map(NUMBER)
                        .findFirst()
                        .isPresent())
            .toList();
    LongStream.Builder ids = LongStream.builder().add(first);
    Batches.each(
        StreamSupport.stream(Spliterators.spliteratorUnknownSize(rest, Spliterator.ORDERED), false)
            .map(job -> Batches.row(job.title(), job.data(), String.join("\n", job.locks()))),
        batch -> {
          List<Long> made = copyJob(first, batch);
          tables.forEach(table -> copyRows(table, first, made));
          made.forEach(ids::add);
        });
    return ids.build();
  }

  /** Each row holds a job's title, data and locks. Gives the ids in the same order. */
  private List<Long> copyJob(long id, List<List<@Nullable Object>> jobs) {
    List<List<@Nullable Object>> rows = new ArrayList<>();
    for (List<@Nullable Object> job : jobs) {
      rows.add(
          Batches.row(
              job.get(0), LargeTexts.inRow(LargeTexts.INPUT, (String) job.get(1)), job.get(2)));
    }
    Parameters given = new Parameters();
    String insert =
        """
        insert into jobs (%s, title, data, input, locks)
        select %s, column1, column2, column2, column3 from (values %s) as given cross join jobs
        where id = :id returning id
        """
            .formatted(
                Jobs.SHARED_COLUMNS, Jobs.SHARED_COLUMNS, given.addRows(rows, List.of("", "", "")));
    List<Long> made =
        sql.createQuery(insert).bindMap(given.values()).bind("id", id).map(NUMBER).list().stream()
            .sorted()
            .toList();
    LargeTexts large = new LargeTexts(sql);
    for (int i = 0; i < made.size(); i++) {
      large.keep(made.get(i), LargeTexts.INPUT, (String) jobs.get(i).get(1));
    }
    return made;
  }

  private void copyRows(String table, long fromJob, List<Long> toJobs) {
    String columns = CHILD_TABLES.get(table);
    Batches.each(
        toJobs.stream().map(id -> Batches.row(id)),
        batch -> {
          Parameters given = new Parameters();
          sql.createUpdate(
                  """
                  insert into %s (job_id, %s)
                  select column1, %s from (values %s) as given cross join %s where job_id = :fromJob
                  """
                      .formatted(table, columns, columns, given.addRows(batch, List.of("")), table))
              .bindMap(given.values())
              .bind("fromJob", fromJob)
              .execute();
        });
  }

  /** The events have no key. {@code globals} is JSON. */
  public LongStream events(Stream<EventValues> events, String globals, Origin origin, Instant now) {
    LongStream.Builder ids = LongStream.builder();
    Batches.each(
        events.map(event -> Batches.row(event.name(), event.fields())),
        batch -> {
          Parameters given = new Parameters();
          sql
              .createQuery(
                  """
                  insert into events (created_at, cause_job, depth, globals, name, fields)
                  select :now, cast(:job as bigint), :depth, :globals, column1, column2
                  from %s returning id
                  """
                      .formatted(given.addTable(sql, batch, List.of("", ""))))
              .bindMap(given.values())
              .bind("now", now)
              .bind("job", origin.job())
              .bind("depth", origin.depth())
              .bind("globals", globals)
              .map(NUMBER)
              .list()
              .stream()
              .sorted()
              .forEach(ids::add);
        });
    return ids.build();
  }
}
