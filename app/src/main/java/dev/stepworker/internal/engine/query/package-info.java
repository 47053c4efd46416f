/** Questions about jobs, machines and health. Nothing here changes the database. */
@NullMarked
package dev.stepworker.internal.engine.query;

import org.jspecify.annotations.NullMarked;
