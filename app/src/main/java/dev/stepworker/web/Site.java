package dev.stepworker.web;

import dev.stepworker.Worker;
import java.time.Clock;

/**
 * What all requests share.
 *
 * @param clock for sessions, which must not depend on the database
 */
record Site(Worker worker, Address address, Tokens tokens, Runs runs, Clock clock) {}
