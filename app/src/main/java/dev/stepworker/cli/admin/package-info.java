/** The commands that set up and look after a home: init, cron, backup, move, prune and serve. */
@NullMarked
package dev.stepworker.cli.admin;

import org.jspecify.annotations.NullMarked;
