# worker --home app/examples run backup
# worker --home app/examples run backup fail=dump
description: Stops a pretend shop, dumps it, and starts it again whatever happens.

inputs:
  fail: {label: Step to fail at, options: [stop, dump, keep, start], required: false}

# Otherwise a second backup could start the shop while the first still dumps it.
lock: shop

# So that a failure shows at once. A real backup would keep the usual retries.
retry: {max-attempts: 1}

steps:
  - name: stop
    run: sh shop/pretend.sh stop

  - name: dump
    long: true
    run: sh shop/pretend.sh dump | gzip > "out/shop-$WORKER_JOB_ID.gz.part"

  # Only a whole dump gets the final name. A repeat finds it renamed already.
  - name: keep
    run: |
      [ "${DATA_FAIL:-}" != keep ]
      dump=out/shop-$WORKER_JOB_ID.gz
      if [ -e "$dump.part" ]; then mv "$dump.part" "$dump"; fi
      echo "Wrote $PWD/$dump"

# These run whether the job is done, fails or is aborted.
finally:
  - name: start
    run: sh shop/pretend.sh start

  - name: tidy
    if: job.outcome != 'done'
    run: rm -f "out/shop-$WORKER_JOB_ID.gz.part"
