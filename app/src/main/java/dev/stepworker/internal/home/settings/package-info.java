/** Reads worker.yaml and secrets.env. */
@NullMarked
package dev.stepworker.internal.home.settings;

import org.jspecify.annotations.NullMarked;
