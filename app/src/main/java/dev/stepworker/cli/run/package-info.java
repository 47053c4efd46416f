/** The commands that run jobs: {@code run-next} and {@code run}. */
@NullMarked
package dev.stepworker.cli.run;

import org.jspecify.annotations.NullMarked;
