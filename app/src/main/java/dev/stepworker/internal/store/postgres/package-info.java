/** What is special about PostgreSQL. */
@NullMarked
package dev.stepworker.internal.store.postgres;

import org.jspecify.annotations.NullMarked;
