package dev.stepworker.web.session;

import org.jspecify.annotations.Nullable;

/**
 * How the page is served.
 *
 * @param port 0 for any that is free
 * @param url where people reach it, if that is through a proxy or by another name
 * @param token null for a random one
 * @param eventToken one that may only post events, if any
 */
public record ServerOptions(
    String host,
    int port,
    @Nullable String url,
    @Nullable String token,
    @Nullable String eventToken) {}
