package dev.stepworker.web;

import dev.stepworker.Worker;

/** What all requests share. */
record ServerContext(
    Worker worker,
    Address address,
    Tokens tokens,
    Sessions sessions,
    SentForms sentForms,
    BackgroundRuns runs) {}
