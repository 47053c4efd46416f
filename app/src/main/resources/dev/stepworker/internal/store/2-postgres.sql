-- A worker of format 1 counts no turn, and gets no further job. Its claim is skipped, not refused,
-- since an error would also undo the checkpoint that shares the claim's transaction.
create or replace function stepworker_skip_row() returns trigger language plpgsql
  as 'begin return null; end';

create trigger skip_older_claims before update of last_owner on jobs for each row
  when (old.owner is null and new.owner is not null and new.turns = old.turns)
  execute function stepworker_skip_row();

-- Gives a job its key and its dependencies while an application's transaction commits. Both take
-- locks that ticks need too, and the transaction may have been open for long. The locks and rules are
-- those of Jobs.create. The function's own search_path brings the caller's back when it returns.
create or replace function stepworker_commit_job() returns trigger language plpgsql
  set search_path = '' set enable_seqscan = off set jit = off as $$
  declare
    has_key boolean;
    holder bigint;
    wanted text;
    earlier bigint;
    is_done boolean;
  begin
    perform set_config('search_path', quote_ident(tg_table_schema) || ', pg_temp', true);
    -- Two commits would deadlock if each locked the jobs that it waits for in an order of its own.
    if new.after_ids <> '' and current_setting('stepworker.locked', true) is distinct from 'on' then
      perform from jobs where id = any (array(
        select unnest(string_to_array(after_ids, ',')::bigint[]) from joined_jobs
        where job_id >= new.job_id)) order by id for no key update;
      perform set_config('stepworker.locked', 'on', true);
    end if;
    delete from joined_jobs where job_id = new.job_id returning after_ids into wanted;
    for earlier in select distinct unnest(string_to_array(wanted, ',')::bigint[]) order by 1 loop
      update jobs set awaited = 1 where id = earlier returning state = 'done' into is_done;
      if found then
        insert into dependencies (job_id, after_id, met) values (new.job_id, earlier, is_done::integer);
        update jobs set blockers = blockers + 1 where id = new.job_id and not is_done;
      else
        update jobs set state = 'paused', reason = 'a job that it was to wait for is gone'
        where id = new.job_id;
      end if;
    end loop;
    if new.job_key is not null then
      perform pg_advisory_xact_lock(hashtextextended(
        concat_ws(' ', 'key', new.workflow, new.job_key, current_schema()), 0));
      -- The unique index also knows the holders that an old snapshot does not show.
      begin
        update jobs set job_key = new.job_key, key_until = new.key_until
        where id = new.job_id and not exists (select from jobs
          where workflow = new.workflow and job_key = new.job_key and key_until > new.enqueued_at);
        has_key := found;
      exception when unique_violation then
        has_key := false;
      end;
      if not has_key then
        -- The transaction's later jobs wait for the holder instead, or for 0 if it cannot be seen.
        select id into holder from jobs where workflow = new.workflow and job_key = new.job_key
          and (finished_at is null or key_until > new.enqueued_at);
        update joined_jobs set after_ids = array_to_string(array_replace(
          string_to_array(after_ids, ',')::bigint[], new.job_id, holder), ',', '0')
        where new.job_id = any (string_to_array(after_ids, ',')::bigint[]);
        -- The application has been given the id, so the job stays to say what became of it.
        update jobs set state = 'aborted', finished_at = created_at, waits_for = null,
          job_key = new.job_key, reason = coalesce('job ' || holder, 'another job') || ' took its key first'
        where id = new.job_id;
      end if;
    end if;
    return null;
  end $$;

create constraint trigger commit_job after insert on joined_jobs deferrable initially deferred
  for each row execute function stepworker_commit_job();

-- The same for an event's key, as in EventLog.emit. The event also gets the time of the commit, or a
-- job that was created while the transaction was open would take it for one from before its time.
create or replace function stepworker_commit_event() returns trigger language plpgsql
  set search_path = '' set enable_seqscan = off set jit = off as $$
  declare
    open_millis bigint := (extract(epoch from clock_timestamp()) * 1000)::bigint - new.emitted_at;
  begin
    perform set_config('search_path', quote_ident(tg_table_schema) || ', pg_temp', true);
    delete from joined_events where event_id = new.event_id;
    update events set created_at = created_at + open_millis where id = new.event_id;
    if new.event_key is not null then
      perform pg_advisory_xact_lock(hashtextextended(
        concat_ws(' ', 'event key', new.name, new.event_key, current_schema()), 0));
      update events set event_key = null
      where name = new.name and event_key = new.event_key and created_at < new.kept_since;
      begin
        update events set event_key = new.event_key where id = new.event_id;
      exception when unique_violation then
        delete from events where id = new.event_id;
      end;
    end if;
    return null;
  end $$;

create constraint trigger commit_event after insert on joined_events deferrable initially deferred
  for each row execute function stepworker_commit_event();
