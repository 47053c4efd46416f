/** The words and the JSON that the command line and the page have in common. */
@NullMarked
package dev.stepworker.internal.view;

import org.jspecify.annotations.NullMarked;
