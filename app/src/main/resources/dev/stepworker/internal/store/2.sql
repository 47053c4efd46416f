-- Format version 2. It only adds, so that a worker of format 1 can finish the turn that it is in.

alter table stepworker add column tables_version integer not null default 0;

-- How many turns the job has begun since format 2.
alter table jobs add column turns {long} not null default 0;

-- When its first turn began, and how long its turns have lasted up to their checkpoints.
-- Both are null before that turn, and stay null for a job that began under format 1.
alter table jobs add column started_at {long};

alter table jobs add column worked_millis {long};

-- The step that wrote this part of a log. Empty outside any step, and null in format 1.
alter table logs add column step {name};

-- A job's data, input or event that is too large to be written again with each checkpoint.
create table large_texts (
  job_id {long} not null references jobs (id) on delete cascade,
  name text not null,
  content text not null,
  primary key (job_id, name)
) {strict};

-- 1 until a second tick comes from the same host and home, which a container's never does.
alter table machines add column ticked_once integer not null default 0;

-- What a call has done that its next attempt must leave out, such as a mail's first recipients.
create table call_parts (
  job_id {long} not null references jobs (id) on delete cascade,
  call_key text not null,
  names text not null,
  primary key (job_id, call_key)
) {strict};

-- One for each wait-for step that compares values of the event with the job's.
-- It holds the events from the time since, up to the sequence number through.
create table wait_indexes (
  id {long} primary key,
  event {name} not null,
  workflow {name} not null,
  step {name} not null,
  definition {long} not null,
  paths text not null,
  since {long} not null,
  through {long} not null
) {strict};

create table event_keys (
  index_id {long} not null references wait_indexes (id) on delete cascade,
  match_key {long} not null,
  sequence {long} not null,
  event_id {long} not null references events (id) on delete cascade,
  primary key (index_id, match_key, sequence)
) {strict};

create index event_keys_by_event on event_keys (event_id);

-- Set in place of seen while the job waits for an event under this key.
alter table waits add column index_id {long};

alter table waits add column match_key {long};

create index waits_by_key on waits (index_id, match_key) where index_id is not null;

-- Not 0 if pruning has found that the job may use any event from since on.
alter table waits add column keeps_all integer not null default 0;

-- The events from before waits.since that a job could still use.
create table kept_events (
  job_id {long} not null,
  event {name} not null,
  event_id {long} not null,
  primary key (job_id, event, event_id),
  foreign key (job_id, event) references waits (job_id, event) on delete cascade
) {strict};

create index kept_events_by_event on kept_events (event_id);

-- What a tick is doing outside any job. A row that outlasts its owner tells of a death.
create table activities (
  owner {long} not null,
  area text not null,
  subject text not null,
  event_id {long} not null,
  site text not null,
  machine text not null,
  definitions text not null,
  began_at {long} not null,
  primary key (owner, area)
) {strict};

-- How often ticks have died at a subject since it last went well, and the latest such activity.
create table deaths (
  area text not null,
  subject text not null,
  number integer not null,
  event_id {long} not null,
  machine text not null,
  definitions text not null,
  died_at {long} not null,
  -- What people were told, once the subject is set aside.
  notice text,
  primary key (area, subject)
) {strict};

-- What the job's steps have done, and its clean-up, as JSON. JournalJson has the names.
alter table jobs add column journal text;

-- 1 if the job has started with finally steps, or has a clean-up that is unfinished or has failed.
alter table jobs add column owes_cleanup integer not null default 0;

-- When the time of the workflow's give-up-after began, and when it is up. The latter is null without a limit.
alter table jobs add column give_up_from {long};

alter table jobs add column give_up_at {long};

create index jobs_giving_up on jobs (give_up_at)
  where give_up_at is not null and state || '' = 'pending';

-- What a job has asked at an approval step, and the answer. The job's visit tells its steps apart.
create table approvals (
  job_id {long} not null references jobs (id) on delete cascade,
  visit {long} not null,
  step {name} not null,
  prompt text not null,
  asked_at {long} not null,
  deadline {long},
  -- The rest is null until the answer. After a timeout, decided_by stays null.
  decided_at {long},
  approved integer,
  decided_by text,
  reason text,
  fields text,
  primary key (job_id, visit)
) {strict};

-- Holds only the questions that jobs still wait on, so listing them reads no other job.
create index approvals_open on approvals (asked_at, job_id) where decided_at is null;

-- The names of the job's locks, one on each line.
alter table jobs add column locks text not null default '';

-- Set while the job is parked because this lock is full, which counts as one of its blockers.
alter table jobs add column awaited_lock {name};

-- The lane that a parked job came from.
alter table jobs add column awaited_lane {name};

create index jobs_parked on jobs (awaited_lock, awaited_lane, rushed desc, priority desc, due_at, id)
  where awaited_lock is not null;

-- A job has taken this lock. It still holds it only while it is started or has an owner.
create table taken_locks (
  job_id {long} not null references jobs (id) on delete cascade,
  name {name} not null,
  primary key (name, job_id)
) {strict};

-- Without the name, so that no planner reads all of this index to find a lock.
create index taken_locks_by_job on taken_locks (job_id);

-- The locks that may have room again. The next claim wakes their waiters, and deletes the rows.
create table freed_locks (
  id {serial},
  name {name} not null
) {strict};

-- A batch of jobs that an owner has claimed ahead, separated by spaces. The last ones still wait to begin.
create table ahead_claims (
  owner {long} not null,
  first_job {long} not null,
  machine text not null,
  job_ids text not null,
  waiting integer not null,
  primary key (owner, first_job)
) {strict};

-- The name of the own place in which the job has its turn; null in one of the machine's places.
alter table jobs add column own_place text;

-- The job that started this one with a workflow step. No foreign key, since a child may outlast it.
-- Null again once a restart of the parent has replaced the child, which keeps its ancestors.
alter table jobs add column parent_id {long};

-- Tells the parent's children apart: the run of its step, the item's number, and the step's name.
alter table jobs add column parent_slot {name};

-- The ids from the first ancestor down to the parent, as in /3/17/.
alter table jobs add column ancestors {name};

-- 1 once the job has started a child.
alter table jobs add column has_children integer not null default 0;

create unique index jobs_children on jobs (parent_id, parent_slot) where parent_id is not null;

-- A job's unfinished descendants are one range of this index.
create index jobs_descendants on jobs (ancestors) where ancestors is not null and finished_at is null;

-- Counts and lists a job's children without reading the many that are done.
create index jobs_children_not_done on jobs (parent_id, state, id)
  where parent_id is not null and state <> 'done';

-- Finds the ready jobs that could borrow an ancestor's share of a concurrency limit.
create index jobs_ready_children on jobs (lane, ancestors)
  where lane is not null and ancestors is not null;

alter table jobs add column progress_skipped {long};

-- What each item of a loop with collect has come to, as JSON.
create table collected_items (
  job_id {long} not null references jobs (id) on delete cascade,
  step {name} not null,
  number {long} not null,
  entry text not null,
  primary key (job_id, step, number)
) {strict};

-- The short form of the finished jobs that were pruned or deleted: each workflow's latest ones.
create table past_runs (
  workflow {name} not null,
  id {long} not null,
  state text not null,
  step {name},
  scheduled_for {long},
  started_at {long},
  finished_at {long} not null,
  worked_millis {long},
  failed_items {long} not null,
  primary key (workflow, id)
) {strict};

create index past_runs_by_end on past_runs (workflow, finished_at, id);

-- The latest occurrence whose run may have been done, and be in neither jobs nor past_runs any more.
create table history_limits (
  workflow {name} primary key,
  dropped_through {long} not null
) {strict};

-- Format 1 kept nothing of the jobs that it pruned, which were the oldest ones.
insert into history_limits (workflow, dropped_through)
  select workflow, coalesce((select min(scheduled_for) - 1 from jobs
    where jobs.workflow = schedules.workflow and state = 'done'), last_run)
  from schedules where last_run is not null;

-- Occurrences in a row that got no job, and why.
create table schedule_gaps (
  workflow {name} not null,
  first_at {long} not null,
  last_at {long} not null,
  number {long} not null,
  cause text not null,
  primary key (workflow, first_at)
) {strict};

-- When the workflow's slow-after is up. Null without that key, and once the job was found slow.
alter table jobs add column slow_at {long};

alter table jobs add column was_slow integer not null default 0;

create index jobs_becoming_slow on jobs (slow_at) where slow_at is not null and finished_at is null;

-- The turn whose start went to the workflow's ping. Null again once the job's end has followed.
alter table jobs add column ping_turn {long};

-- The requests that workflows' monitors have yet to get. The URL may be a secret, and is not stored.
create table pings (
  id {serial},
  workflow {name} not null,
  job_id {long} not null,
  turn {long} not null,
  signal text not null,
  queued_at {long} not null,
  -- Set while a worker sends it.
  taken_at {long}
) {strict};

create index pings_by_workflow on pings (workflow, id);

alter table machines add column heartbeat_at {long};

-- The lasting troubles that have had their event. The machine is empty if all machines see the same.
create table reported_troubles (
  kind {name} not null,
  trouble {name} not null,
  machine {name} not null,
  primary key (kind, trouble, machine)
) {strict};

-- A workflow whose latest jobs have failed. Its next success deletes the row.
create table failure_streaks (
  workflow {name} primary key,
  failures {long} not null,
  since {long} not null,
  last_job {long} not null,
  -- 1 once the streak has had its workflow.failing, and once it has had its message.
  announced integer not null default 0,
  told integer not null default 0
) {strict};

-- A table of its own, since a schedule can be paused before any tick has stored it.
create table schedule_pauses (
  workflow {name} primary key,
  ends_at {long}
) {strict};

-- The jobs that backfills have created. While held is 1, that counts as one of the job's blockers.
create table backfills (
  job_id {long} primary key references jobs (id) on delete cascade,
  workflow {name} not null,
  occurrence {long} not null,
  held integer not null
) {strict};

create index backfills_by_workflow on backfills (workflow, occurrence);

create index backfills_held on backfills (workflow, occurrence) where held = 1;

-- The jobs and events of an application's open transaction on PostgreSQL, with what they get only as
-- it commits. A trigger in 2-postgres.sql does that and removes the row, so none is ever committed.
create table joined_jobs (
  job_id {long} primary key,
  workflow {name} not null,
  job_key text,
  key_until {long},
  -- Separated by commas.
  after_ids text not null,
  enqueued_at {long} not null
) {strict};

create index joined_jobs_by_key on joined_jobs (workflow, job_key);

create table joined_events (
  event_id {long} primary key,
  name {name} not null,
  event_key text,
  -- An event from before this time has lost its key.
  kept_since {long} not null,
  -- On the server's clock, which need not be the worker's.
  emitted_at {long} not null
) {strict};

create index joined_events_by_key on joined_events (name, event_key);
