/** The {@code worker} command: parses, calls {@code Worker}, and prints. Not an API. */
@NullMarked
package dev.stepworker.cli;

import org.jspecify.annotations.NullMarked;
