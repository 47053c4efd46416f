/** What a job's steps have done, and how far its clean-up has come. */
@NullMarked
package dev.stepworker.internal.engine.journal;

import org.jspecify.annotations.NullMarked;
