# worker --home app/examples run checksums dir=app/docs
#
# After a crash, the call that was under way runs again. So no step appends to
# the result: each writes a file of its own, which a repeat simply replaces.
title: Checksums of ${{ data.dir }}
description: Writes the SHA-256 of every file in a folder, for `sha256sum -c`.

inputs:
  dir: {type: path, label: Folder to read}
  out:
    type: path
    label: File to write
    description: By default out/checksums-ID.sha256 in the home.
    required: false

# Waiting does not mend a wrong path. Fix the cause, then `worker resume ID`.
retry: {max-attempts: 1}

steps:
  # An instant step. What it appends to $WORKER_OUTPUT becomes the job's data.
  - name: prepare
    run: |
      out=${DATA_OUT:-$WORKER_HOME/out/checksums-$WORKER_JOB_ID.sha256}
      if [ ! -d "$DATA_DIR" ]; then
        echo "$DATA_DIR is not a folder: give one as dir=FOLDER"; exit 1
      fi
      if [ -L "$out" ] || { [ -e "$out" ] && [ ! -f "$out" ]; }; then
        echo "$out is not a regular file: give one as out=FILE"; exit 1
      fi
      work=$(dirname "$out")/.checksums-job-$WORKER_JOB_ID
      rm -rf "$work"
      mkdir -p "$work/lines"
      printf 'out=%s\nwork=%s\n' "$out" "$work" >> "$WORKER_OUTPUT"

  # A loop: the script is for one file, and the worker keeps the place.
  - name: hash
    for-each: {files: "${{ data.dir }}"}
    filter: "!item.contains('/.checksums-job-')"
    parallel: cores
    run: |
      # The worker's own files, and an earlier result, may lie inside the folder.
      case $ITEM in "$WORKER_HOME"/state/*) exit 0 ;; esac
      if [ "$ITEM" -ef "$DATA_OUT" ]; then exit 0; fi
      if [ ! -e "$ITEM" ]; then echo "Left out, as it is gone: $ITEM"; exit 0; fi
      # The key differs for each item, and stays the same when an item repeats.
      sha256sum "$ITEM" > "$DATA_WORK/lines/$WORKER_IDEMPOTENCY_KEY"

  # A long step: under cron it starts in a later tick.
  - name: collect
    long: true
    run: |
      find "$DATA_WORK/lines" -type f -exec cat {} + | sort -u -k 2 > "$DATA_WORK/all"
      echo "files:=$(wc -l < "$DATA_WORK/all")" >> "$WORKER_OUTPUT"
      mv "$DATA_WORK/all" "$DATA_OUT"

  # A step of its own, so that a repeat of `collect` still finds the lines.
  - name: tidy
    run: rm -rf "$DATA_WORK"; echo "Wrote $DATA_FILES checksums to $DATA_OUT"
