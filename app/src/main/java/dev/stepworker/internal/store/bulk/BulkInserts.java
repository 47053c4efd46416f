package dev.stepworker.internal.store.bulk;

import dev.stepworker.internal.store.event.Origin;
import dev.stepworker.internal.store.job.JobInsert;
import dev.stepworker.internal.store.job.Jobs;
import dev.stepworker.internal.store.job.LargeTexts;
import dev.stepworker.internal.store.sql.Batches;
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
  public record JobValues(String title, String data) {}

  /** What sets an event apart from the others of its transaction. The fields are JSON. */
  public record EventValues(String name, String fields) {}

  private static final String SHARED =
      "workflow, state, step, standing, priority, due_at, waits_for, blockers, created_at,"
          + " scheduled_for, tags, invoker, cause_job, cause_event, depth";

  /** The tables that hold rows for a new job, with their columns besides job_id. */
  private static final Map<String, String> BELONGING =
      Map.of("job_tags", "tag", "dependencies", "after_id, met", "waits", "event, since");

  private final Sql sql;

  public BulkInserts(Sql sql) {
    this.sql = sql;
  }

  /**
   * Creates the first job as any other, and the rest as its copies.
   *
   * @param sample has no key, and is no rule's
   */
  public LongStream jobs(JobInsert sample, Stream<JobValues> jobs, Instant now) {
    Iterator<JobValues> rest = jobs.iterator();
    if (!rest.hasNext()) {
      return LongStream.empty();
    }
    JobValues head = rest.next();
    long first = new Jobs(sql).create(sample.with(head.title(), head.data()), now);
    List<String> tables =
        BELONGING.keySet().stream()
            .filter(
                table ->
                    sql.number("select 1 from " + table + " where job_id = ? limit 1", first) > 0)
            .toList();
    LongStream.Builder ids = LongStream.builder().add(first);
    Batches.each(
        "(?, ?)",
        StreamSupport.stream(Spliterators.spliteratorUnknownSize(rest, Spliterator.ORDERED), false)
            .map(job -> Batches.row(job.title(), job.data())),
        (marks, values) -> {
          List<Long> made = copyJob(first, marks, values);
          tables.forEach(table -> copyRows(table, first, made));
          made.forEach(ids::add);
        });
    return ids.build();
  }

  /** {@code values} are each job's title and data. Gives the ids in the same order. */
  private List<Long> copyJob(long id, String marks, List<@Nullable Object> values) {
    List<@Nullable Object> inRows = new ArrayList<>(values);
    for (int data = 1; data < values.size(); data += 2) {
      inRows.set(data, LargeTexts.inRow(LargeTexts.INPUT, (String) values.get(data)));
    }
    inRows.add(id);
    String insert =
        """
        insert into jobs (%s, title, data, input)
        select %s, column1, column2, column2 from (values %s) as given cross join jobs
        where id = ? returning id
        """
            .formatted(SHARED, SHARED, marks);
    List<Long> made = sql.numbers(insert, inRows.toArray()).stream().sorted().toList();
    LargeTexts large = new LargeTexts(sql);
    for (int i = 0; i < made.size(); i++) {
      large.keep(made.get(i), LargeTexts.INPUT, (String) values.get(2 * i + 1));
    }
    return made;
  }

  private void copyRows(String table, long fromJob, List<Long> toJobs) {
    String columns = BELONGING.get(table);
    Batches.eachValue(
        "(?)",
        toJobs,
        (marks, values) -> {
          values.add(fromJob);
          sql.update(
              """
              insert into %s (job_id, %s)
              select column1, %s from (values %s) as given cross join %s where job_id = ?
              """
                  .formatted(table, columns, columns, marks, table),
              values.toArray());
        });
  }

  /** The events have no key. {@code globals} is JSON. */
  public LongStream events(Stream<EventValues> events, String globals, Origin origin, Instant now) {
    LongStream.Builder ids = LongStream.builder();
    Batches.each(
        "(?, ?)",
        events.map(event -> Batches.row(event.name(), event.fields())),
        (marks, values) -> {
          values.addAll(0, Batches.row(now, origin.job(), origin.depth(), globals));
          sql
              .numbers(
                  "insert into events (created_at, cause_job, depth, globals, name, fields) select"
                      + " ?, cast(? as bigint), ?, ?, column1, column2 from (values "
                      + marks
                      + ") as given returning id",
                  values.toArray())
              .stream()
              .sorted()
              .forEach(ids::add);
        });
    return ids.build();
  }
}
