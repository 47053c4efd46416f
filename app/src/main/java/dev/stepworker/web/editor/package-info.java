/** The rule editor's model: a draft of a rule, its controls, and its trial. */
@NullMarked
package dev.stepworker.web.editor;

import org.jspecify.annotations.NullMarked;
