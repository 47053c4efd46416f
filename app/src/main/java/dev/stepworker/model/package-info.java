/**
 * What {@code Worker} takes and gives. Later releases may add components to the records it gives,
 * so read them but do not construct them.
 */
@NullMarked
package dev.stepworker.model;

import org.jspecify.annotations.NullMarked;
