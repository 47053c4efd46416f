/** Reads a home folder: settings, secrets, and definitions from YAML and plugins. */
@NullMarked
package dev.stepworker.internal.home;

import org.jspecify.annotations.NullMarked;
