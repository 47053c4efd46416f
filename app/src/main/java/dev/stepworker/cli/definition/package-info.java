/** The commands that show and check a home's definitions. */
@NullMarked
package dev.stepworker.cli.definition;

import org.jspecify.annotations.NullMarked;
