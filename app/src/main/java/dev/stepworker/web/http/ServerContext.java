package dev.stepworker.web.http;

import dev.stepworker.Worker;
import dev.stepworker.web.session.Address;
import dev.stepworker.web.session.Sessions;
import dev.stepworker.web.session.Tokens;

/** What all requests share. */
public record ServerContext(
    Worker worker,
    Address address,
    Tokens tokens,
    Sessions sessions,
    SentForms sentForms,
    BackgroundRuns runs) {}
