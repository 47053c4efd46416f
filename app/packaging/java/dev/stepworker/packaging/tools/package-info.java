/**
 * Makes the content of the tar.gz and the deb, with its man pages and completion. Only the build
 * runs this, so it is not in the product's jar.
 */
@NullMarked
package dev.stepworker.packaging.tools;

import org.jspecify.annotations.NullMarked;
