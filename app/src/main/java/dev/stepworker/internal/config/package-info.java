/** A home's settings, secrets and state folder, as the rest of the code sees them. */
@NullMarked
package dev.stepworker.internal.config;

import org.jspecify.annotations.NullMarked;
