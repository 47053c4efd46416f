/** The commands that create, show and control jobs. */
@NullMarked
package dev.stepworker.cli.job;

import org.jspecify.annotations.NullMarked;
