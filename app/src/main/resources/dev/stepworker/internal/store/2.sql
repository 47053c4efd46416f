-- Format version 2. It only adds, so that a worker of format 1 can finish the turn that it is in.

alter table stepworker add column tables_version integer not null default 0;

-- How many turns the job has begun since format 2.
alter table jobs add column turns {long} not null default 0;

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
