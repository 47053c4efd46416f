package dev.stepworker.internal.engine;

/** What a call that returned has left behind: its value, and its changes to the job. */
record CallResult<T>(T value, CallChanges changes) {}
