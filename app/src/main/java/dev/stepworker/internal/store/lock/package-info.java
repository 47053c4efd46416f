/** The locks of transactions that may take long, such as an import's. */
@NullMarked
package dev.stepworker.internal.store.lock;

import org.jspecify.annotations.NullMarked;
