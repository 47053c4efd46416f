/** What all commands share: the session, common options and exit codes. */
@NullMarked
package dev.stepworker.cli.command;

import org.jspecify.annotations.NullMarked;
