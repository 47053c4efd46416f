/** Counts failures in a row, and makes the messages that {@code notify} asks for. */
@NullMarked
package dev.stepworker.internal.engine.alert;

import org.jspecify.annotations.NullMarked;
