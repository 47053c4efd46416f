package dev.stepworker.internal.engine;

/** What all calls of a turn share. */
record CallServices(
    EngineContext context,
    RunningJob job,
    ProgressReporter reporter,
    TurnDatabase database,
    TurnRecords records,
    StopPolicy stopPolicy) {}
