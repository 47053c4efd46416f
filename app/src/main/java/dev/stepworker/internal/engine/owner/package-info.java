/** The lock and the folder that show a worker on this machine to be alive. */
@NullMarked
package dev.stepworker.internal.engine.owner;

import org.jspecify.annotations.NullMarked;
