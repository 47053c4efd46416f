/** What plugins import: definitions, their builders, and what a step's body can see and do. */
@NullMarked
package dev.stepworker.api;

import org.jspecify.annotations.NullMarked;
