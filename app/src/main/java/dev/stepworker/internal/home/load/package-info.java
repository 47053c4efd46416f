/** What all loading shares: its context, its problems and its result. */
@NullMarked
package dev.stepworker.internal.home.load;

import org.jspecify.annotations.NullMarked;
