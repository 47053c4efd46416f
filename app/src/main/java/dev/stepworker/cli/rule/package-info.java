/** The commands for events and rules. */
@NullMarked
package dev.stepworker.cli.rule;

import org.jspecify.annotations.NullMarked;
