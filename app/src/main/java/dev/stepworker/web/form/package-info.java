/** Forms that are made from declared fields. */
@NullMarked
package dev.stepworker.web.form;

import org.jspecify.annotations.NullMarked;
