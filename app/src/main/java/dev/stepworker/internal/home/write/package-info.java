/** Writes a rule as YAML. */
@NullMarked
package dev.stepworker.internal.home.write;

import org.jspecify.annotations.NullMarked;
