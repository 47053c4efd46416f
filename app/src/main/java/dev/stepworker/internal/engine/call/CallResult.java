package dev.stepworker.internal.engine.call;

import dev.stepworker.internal.engine.checkpoint.CallChanges;

/** What a call that returned has left behind: its value, and its changes to the job. */
public record CallResult<T>(T value, CallChanges changes) {}
