/** Checks built definitions, whether YAML or Java made them. */
@NullMarked
package dev.stepworker.internal.home.check;

import org.jspecify.annotations.NullMarked;
