/** Builds definitions from YAML. */
@NullMarked
package dev.stepworker.internal.home.read;

import org.jspecify.annotations.NullMarked;
