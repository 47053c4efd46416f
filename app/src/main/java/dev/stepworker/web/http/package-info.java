/** What all pages share: routes, requests, access, rendering and errors. */
@NullMarked
package dev.stepworker.web.http;

import org.jspecify.annotations.NullMarked;
