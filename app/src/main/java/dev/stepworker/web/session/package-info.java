/** The server's address, its tokens, and the browsers that are signed in. */
@NullMarked
package dev.stepworker.web.session;

import org.jspecify.annotations.NullMarked;
