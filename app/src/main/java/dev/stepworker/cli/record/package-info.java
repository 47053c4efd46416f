/** The commands for records. */
@NullMarked
package dev.stepworker.cli.record;

import org.jspecify.annotations.NullMarked;
