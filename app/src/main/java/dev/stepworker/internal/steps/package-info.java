/** Step bodies other than users' Java: shell scripts, in process groups of their own. */
@NullMarked
package dev.stepworker.internal.steps;

import org.jspecify.annotations.NullMarked;
