/** Where loops get their items: files, commands, lists and users' databases. */
@NullMarked
package dev.stepworker.internal.sources;

import org.jspecify.annotations.NullMarked;
