/**
 * Connects to PostgreSQL through the JDBC driver, by the conventions of libpq, so that a URL and an
 * environment mean what they mean to psql.
 */
@NullMarked
package dev.stepworker.internal.store.libpq;

import org.jspecify.annotations.NullMarked;
