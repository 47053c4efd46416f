/**
 * What {@code Worker} takes and gives. A later release may add components at the end of these
 * records, and then keeps their earlier constructors. So read a record through its accessors: a
 * record pattern, which lists all components, would no longer compile.
 */
@NullMarked
package dev.stepworker.model;

import org.jspecify.annotations.NullMarked;
