/** The checks that find slow, late and broken work, and the requests to outside monitors. */
@NullMarked
package dev.stepworker.internal.engine.monitor;

import org.jspecify.annotations.NullMarked;
