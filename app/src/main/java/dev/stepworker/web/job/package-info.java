/** The pages for jobs and workflows. */
@NullMarked
package dev.stepworker.web.job;

import org.jspecify.annotations.NullMarked;
