package dev.stepworker.web.http;

import dev.stepworker.Worker;
import dev.stepworker.internal.reason.Explanations;
import dev.stepworker.web.session.Address;
import dev.stepworker.web.session.Sessions;
import dev.stepworker.web.session.Tokens;

/** What all requests share. */
public record ServerContext(
    Worker worker,
    Explanations explanations,
    Address address,
    Tokens tokens,
    Sessions sessions,
    SentForms sentForms,
    BackgroundRuns runs) {}
