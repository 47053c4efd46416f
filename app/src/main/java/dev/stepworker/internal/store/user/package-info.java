/**
 * All SQL on users' own databases: the pages of SQL loops, and the statements of the sql action.
 */
@NullMarked
package dev.stepworker.internal.store.user;

import org.jspecify.annotations.NullMarked;
