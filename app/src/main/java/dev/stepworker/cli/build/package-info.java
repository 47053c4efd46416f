/**
 * Tools that prepare a build: the class archive's warm-up, man pages, completion and the packages'
 * tree.
 */
@NullMarked
package dev.stepworker.cli.build;

import org.jspecify.annotations.NullMarked;
