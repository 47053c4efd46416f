-- A worker of format 1 counts no turn, and gets no further job. Its claim is skipped, not refused,
-- since an error would also undo the checkpoint that shares the claim's transaction.
create trigger skip_older_claims before update of last_owner on jobs
  when old.owner is null and new.owner is not null and new.turns = old.turns
  begin select raise(ignore); end;
