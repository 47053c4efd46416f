/** The worker's own log file. */
@NullMarked
package dev.stepworker.cli.log;

import org.jspecify.annotations.NullMarked;
