/** Compiles and loads plugins, and collects what they register. */
@NullMarked
package dev.stepworker.internal.home.plugin;

import org.jspecify.annotations.NullMarked;
