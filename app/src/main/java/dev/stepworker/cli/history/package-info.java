/** The command {@code history}, and how it draws runs. */
@NullMarked
package dev.stepworker.cli.history;

import org.jspecify.annotations.NullMarked;
