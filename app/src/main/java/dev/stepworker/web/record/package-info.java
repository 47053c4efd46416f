/** The pages for records. */
@NullMarked
package dev.stepworker.web.record;

import org.jspecify.annotations.NullMarked;
