/** What rules are made of: conditions, and the objects that references stand for. */
@NullMarked
package dev.stepworker.internal.rules;

import org.jspecify.annotations.NullMarked;
