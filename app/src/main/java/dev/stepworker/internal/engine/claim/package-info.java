/** Which jobs a tick takes, how it keeps them, and how a dead worker's are taken back. */
@NullMarked
package dev.stepworker.internal.engine.claim;

import org.jspecify.annotations.NullMarked;
