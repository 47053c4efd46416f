/** Works out an action's parameters for one call. */
@NullMarked
package dev.stepworker.internal.actions.parameter;

import org.jspecify.annotations.NullMarked;
