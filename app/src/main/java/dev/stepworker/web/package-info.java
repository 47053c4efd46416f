/**
 * The page and its JSON API. Classes are public for the templates' sake, and are no part of the
 * Java API.
 */
@NullMarked
package dev.stepworker.web;

import org.jspecify.annotations.NullMarked;
