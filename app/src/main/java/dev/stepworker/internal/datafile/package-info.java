/** The one reader of users' data files: lines, JSON Lines and CSV, however they were saved. */
@NullMarked
package dev.stepworker.internal.datafile;

import org.jspecify.annotations.NullMarked;
