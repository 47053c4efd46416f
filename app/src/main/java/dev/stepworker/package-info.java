/**
 * {@link dev.stepworker.Worker}, the one way in for the command line and embedding applications.
 */
@NullMarked
package dev.stepworker;

import org.jspecify.annotations.NullMarked;
