/** The pages that list, show and edit rules. */
@NullMarked
package dev.stepworker.web.rule;

import org.jspecify.annotations.NullMarked;
