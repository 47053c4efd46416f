/** Reads the bodies of requests. */
@NullMarked
package dev.stepworker.web.body;

import org.jspecify.annotations.NullMarked;
