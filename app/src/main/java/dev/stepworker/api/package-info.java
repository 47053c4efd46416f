/**
 * What plugins import: definitions, their builders, and what a step's body can see and do.
 * Interfaces that only the worker implements, such as {@code Job}, {@code Data}, {@code Records}
 * and {@code Registry}, may gain methods.
 */
@NullMarked
package dev.stepworker.api;

import org.jspecify.annotations.NullMarked;
