# To use it, set 'mail' and 'globals: {admin: you@example.com}' in worker.yaml, then run:
#   worker rules enable mail-on-failure
title: Mail about a failed job
on: job.failed
enabled: false
# A mail that cannot be sent must not set off another.
if: event.job.workflow != 'rule.mail-on-failure'
then:
  - uses: mail
    with:
      to: ${{ globals.admin }}
      subject: Job ${{ event.job.id }} (${{ event.job.workflow }}) failed
      text: |
        ${{ event.job.error }}

        Its log:   worker logs ${{ event.job.id }}
        Continue:  worker resume ${{ event.job.id }}
