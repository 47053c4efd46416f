package dev.stepworker.web;

import dev.stepworker.Worker;

/** What all requests share. */
record Site(
    Worker worker,
    Address address,
    Tokens tokens,
    Sessions sessions,
    SentForms sentForms,
    Runs runs) {}
