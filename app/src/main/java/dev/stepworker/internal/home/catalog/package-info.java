/** Finds a home's definitions by name, and loads each when it is first needed. */
@NullMarked
package dev.stepworker.internal.home.catalog;

import org.jspecify.annotations.NullMarked;
