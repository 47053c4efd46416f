package dev.stepworker.internal.store.claim;

import dev.stepworker.internal.store.job.JobFilterSql;
import dev.stepworker.model.JobFilter;

/**
 * The jobs that one tick may take.
 *
 * @param family if not 0, only this job and its unfinished descendants
 * @param wakesStalled whether the tick's start gives another turn to jobs that have said "not yet"
 */
public record JobScope(JobFilter filter, long family, boolean wakesStalled) {
  public static JobScope of(JobFilter filter) {
    return new JobScope(filter, 0, true);
  }

  public static JobScope familyOf(long id, boolean wakesStalled) {
    return new JobScope(JobFilter.all(), id, wakesStalled);
  }

  public JobFilterSql sql() {
    JobFilterSql where = JobFilterSql.ofFew(filter);
    return family == 0 ? where : where.inFamilyOf(family);
  }
}
