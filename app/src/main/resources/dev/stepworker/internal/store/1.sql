-- Format version 1. Words in braces are spelled by each database's dialect.
-- Times are milliseconds since the epoch.

create table jobs (
  id {serial},
  workflow {name} not null,
  state text not null check (state in ('pending', 'running', 'paused', 'done', 'failed', 'aborted')),
  step {name},
  -- new: begins at whatever step is first by then. started: has had a turn and is unfinished.
  -- returning: has a position, but was finished since its last turn.
  standing text not null check (standing in ('new', 'started', 'returning')),
  priority integer not null,
  -- Ahead of all others, for one turn.
  rushed integer not null default 0,
  due_at {long} not null,
  -- Null once a tick has found the job due, which keeps waiting jobs out of the claim's way.
  waits_for text check (waits_for in ('tick', 'time', 'retry', 'event')),
  -- How many of its dependencies are not done, and whether others depend on it.
  blockers integer not null default 0,
  awaited integer not null default 0,
  -- The claim. It can outlast the state 'running', until the call has really stopped.
  owner {long},
  machine text,
  pausing integer not null default 0,
  last_owner {long},
  crashes integer not null default 0,
  restarts integer not null default 0,
  visit {long} not null default 0,
  repeats {long} not null default 0,
  idle_repeats integer not null default 0,
  attempts integer not null default 0,
  step_since {long},
  progress_done {long},
  progress_total {long},
  progress_failed {long},
  progress_nanos {long},
  created_at {long} not null,
  last_turn_at {long},
  finished_at {long},
  scheduled_for {long},
  job_key text,
  key_until {long},
  -- What caused it, which may be pruned by now, and how many rules have fired along that chain.
  cause_job {long},
  cause_event {long},
  depth integer not null default 0,
  debounce text,
  -- Jobs that are ready for a turn, grouped so that one decision covers all of a lane.
  lane {name} generated always as (
    case when state = 'pending' and waits_for is null and blockers = 0 and owner is null
      then workflow || ' ' || (case when crashes > 0 then 'suspect' else standing end) || ' ' || step
    end) stored,
  -- One on each line; job_tags is the index.
  tags text not null,
  invoker text not null,
  title text not null,
  reason text,
  error text,
  message text,
  cursor text,
  -- A rule's job keeps its own copy of the event.
  event text,
  data text not null,
  input text not null,
  check ((state = 'done') = (step is null)),
  check (state <> 'running' or owner is not null),
  check ((state in ('done', 'failed', 'aborted')) = (finished_at is not null)),
  check (standing <> 'started' or finished_at is null)
) {strict};

create index jobs_ready on jobs (lane, rushed desc, priority desc, due_at, id)
  where lane is not null;

-- The || '' here and in queries keeps planners from taking jobs_by_state for the better index.
create index jobs_waiting on jobs (waits_for, due_at)
  where waits_for is not null and state || '' = 'pending';

create index jobs_owned on jobs (owner) where owner is not null;

create index jobs_by_state on jobs (state, finished_at, id);

create index jobs_by_workflow on jobs (workflow, id);

create index jobs_started on jobs (workflow) where standing = 'started';

create unique index jobs_key on jobs (workflow, job_key)
  where job_key is not null and finished_at is null;

create index jobs_key_until on jobs (workflow, job_key, key_until) where key_until is not null;

create index jobs_debounced on jobs (workflow, debounce)
  where debounce is not null and standing = 'new';

create table job_tags (
  job_id {long} not null references jobs (id) on delete cascade,
  tag text not null,
  primary key (job_id, tag)
) {strict};

create index job_tags_by_tag on job_tags (tag, job_id);

create table dependencies (
  job_id {long} not null references jobs (id) on delete cascade,
  after_id {long} not null references jobs (id) on delete cascade,
  met integer not null,
  primary key (job_id, after_id)
) {strict};

create index dependencies_by_after on dependencies (after_id, job_id);

-- The latest calls of each step that has a rate: as many as the rate allows.
create table rate_calls (
  workflow {name} not null,
  step {name} not null,
  number {long} not null,
  called_at {long} not null,
  primary key (workflow, step, number)
) {strict};

-- A log is a stream of UTF-8 bytes; what was dropped from its middle shows as a gap.
create table logs (
  job_id {long} not null references jobs (id) on delete cascade,
  start_at {long} not null,
  end_at {long} not null,
  content text not null,
  primary key (job_id, start_at)
) {strict};

-- Only where machines share the database. The times here are on the database's own clock.
create table leases (
  owner {long} primary key,
  -- Names the lock file that shows, on the owner's machine, whether it lives.
  site text not null,
  renewed_at {long} not null,
  expires_at {long} not null
) {strict};

-- The last transaction of each connection, to ask after one whose commit got no answer.
create table commits (
  session {long} primary key,
  number {long} not null,
  made_at {long} not null
) {strict};

create table machines (
  -- The host's name, a colon, and the home's path.
  id text primary key,
  last_tick {long} not null,
  places integer not null,
  -- The fingerprint of the definitions that a tick last checked there.
  definitions text not null
) {strict};

-- The frozen items of the loop that a job stands at, one on each line of a page.
create table item_pages (
  job_id {long} not null references jobs (id) on delete cascade,
  first_item {long} not null,
  content text not null,
  primary key (job_id, first_item)
) {strict};

create table failed_items (
  job_id {long} not null references jobs (id) on delete cascade,
  step {name} not null,
  number {long} not null,
  item text not null,
  error text not null,
  primary key (job_id, step, number)
) {strict};

create index jobs_unfinished on jobs (workflow, id) where finished_at is null;

-- ScheduleRow describes the columns. The queue is times, separated by spaces.
create table schedules (
  workflow {name} primary key,
  cron text not null,
  zone text not null,
  through {long} not null,
  next_at {long} not null,
  queue text not null,
  last_run {long},
  last_job {long},
  missed {long} not null,
  skipped {long} not null,
  held_since {long},
  skipped_in_a_row {long} not null,
  outage_from {long},
  outage_to {long},
  outage_missed {long},
  peak {long},
  withdrawn integer not null
) {strict};

-- The fingerprint of the definitions that each home's schedules were last taken from.
create table schedule_homes (
  home text primary key,
  fingerprint text not null
) {strict};

-- Which homes define a schedule, and with what times.
create table schedule_holders (
  home text not null,
  workflow {name} not null,
  meaning text not null,
  primary key (home, workflow)
) {strict};

create table events (
  id {serial},
  name {name} not null,
  created_at {long} not null,
  -- Both null until it is matched. Unlike ids, these numbers appear in order, so a reader can keep its place.
  sequence {long},
  matched_at {long},
  event_key text,
  cause_job {long},
  depth integer not null,
  -- What each rule made of it, as JSON.
  verdicts text not null default '{}',
  globals text not null,
  fields text not null
) {strict};

create index events_unmatched on events (id) where sequence is null;

create index events_by_name on events (name, sequence) where sequence is not null;

create index events_by_age on events (name, created_at);

create unique index events_key on events (name, event_key) where event_key is not null;

create table counters (
  name text primary key,
  last {long} not null
) {strict};

-- Rules that an event could not fire. One that threw is tried again at due_at, if that is set.
create table misfires (
  event_id {long} not null references events (id) on delete cascade,
  rule {name} not null,
  attempts integer not null,
  happened_at {long} not null,
  due_at {long},
  error text not null,
  primary key (event_id, rule)
) {strict};

create index misfires_due on misfires (due_at) where due_at is not null;

-- The events that a job has a wait-for step for, which must be kept from since on.
create table waits (
  job_id {long} not null references jobs (id) on delete cascade,
  event {name} not null,
  since {long} not null,
  -- The last sequence number that it has looked at, while it waits for a later one.
  seen {long},
  primary key (job_id, event)
) {strict};

create index waits_by_seen on waits (event, seen) where seen is not null;

create index waits_by_since on waits (event, since);

create table used_events (
  job_id {long} not null references jobs (id) on delete cascade,
  event_id {long} not null,
  primary key (job_id, event_id)
) {strict};

-- Rules that were imported, as YAML, with the events that they listen to, one on each line.
create table rules (
  name {name} primary key,
  events text not null,
  source text not null
) {strict};

-- A person's on or off, for a rule from anywhere.
create table rule_switches (
  name {name} primary key,
  enabled integer not null
) {strict};

-- The events that each home's definitions listen to, one on each line.
create table subscriptions (
  home text primary key,
  fingerprint text not null,
  events text not null,
  seen_at {long} not null
) {strict};

-- The columns of each table record_NAME, as JSON.
create table layouts (
  record_type {name} primary key,
  columns text not null
) {strict};
