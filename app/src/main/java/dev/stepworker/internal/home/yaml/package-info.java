/** Parses YAML into values that know their line and column. */
@NullMarked
package dev.stepworker.internal.home.yaml;

import org.jspecify.annotations.NullMarked;
