/** Host names and trusted certificates, for both HTTP and mail. */
@NullMarked
package dev.stepworker.internal.actions.network;

import org.jspecify.annotations.NullMarked;
