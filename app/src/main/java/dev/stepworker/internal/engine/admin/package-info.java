/** What people ask of the worker: controlling jobs, events, rules, records, backups and moves. */
@NullMarked
package dev.stepworker.internal.engine.admin;

import org.jspecify.annotations.NullMarked;
