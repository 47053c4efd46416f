/** The JSON API and webhooks. */
@NullMarked
package dev.stepworker.web.api;

import org.jspecify.annotations.NullMarked;
