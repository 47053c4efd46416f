package dev.stepworker.internal.config;

import dev.stepworker.api.Notify;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A home's {@code worker.yaml}, with the defaults filled in and expressions expanded.
 *
 * @param database an absolute SQLite path, or a URL
 * @param databases the user's own by name, each as {@code database} is
 * @param host this machine's name
 * @param passEnv variables of the worker's own environment that scripts get too
 * @param locks how many holders a lock may have, where that is not one
 * @param url where the page is, without a slash at its end
 * @param notifying as it is written, since its expressions may read secrets
 * @param heartbeat a URL, which may hold a secret
 */
public record Settings(
    String database,
    Duration budget,
    int parallel,
    int maxCrashes,
    Keep keep,
    Duration lease,
    String host,
    ZoneId zone,
    Map<String, String> env,
    List<String> passEnv,
    Map<String, @Nullable Object> globals,
    boolean networkDisk,
    @Nullable MailServer mail,
    Map<String, String> databases,
    Map<String, Integer> locks,
    @Nullable String url,
    Notify notifying,
    @Nullable String heartbeat) {}
