host: example
zone: UTC
keep: {done: forever, failed: forever, aborted: forever, events: forever}
