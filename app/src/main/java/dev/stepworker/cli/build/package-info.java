/** The training run from which the launcher makes its class-data archive. */
@NullMarked
package dev.stepworker.cli.build;

import org.jspecify.annotations.NullMarked;
