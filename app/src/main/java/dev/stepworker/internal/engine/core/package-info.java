/** What all parts of the engine share. */
@NullMarked
package dev.stepworker.internal.engine.core;

import org.jspecify.annotations.NullMarked;
