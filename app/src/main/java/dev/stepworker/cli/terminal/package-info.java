/** Output for a terminal or a pipe: streams, colours and tables. */
@NullMarked
package dev.stepworker.cli.terminal;

import org.jspecify.annotations.NullMarked;
