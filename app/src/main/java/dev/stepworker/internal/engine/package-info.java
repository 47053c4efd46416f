/** The engine's front, which hands each request to the package that does the work. */
@NullMarked
package dev.stepworker.internal.engine;

import org.jspecify.annotations.NullMarked;
