package dev.stepworker.web;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.WorkerException;
import io.javalin.Javalin;
import java.time.Clock;

/** The page's server, listening. */
public final class Server implements AutoCloseable {
  /** Jetty's 8 KiB is less than a sign-in proxy's cookies or a signed token can take. */
  private static final int MOST_HEADER_BYTES = 32 << 10;

  private final ServerContext site;
  private final Javalin javalin;

  private Server(ServerContext site, Javalin javalin) {
    this.site = site;
    this.javalin = javalin;
  }

  public static Server start(Worker worker, ServerOptions options) {
    return start(worker, options, Clock.systemUTC());
  }

  static Server start(Worker worker, ServerOptions options, Clock clock) {
    if (options.port() < 0 || options.port() > 65_535) {
      throw new BadInputException("the port must be from 1 to 65535, or 0 for any that is free");
    }
    Address address = new Address(options);
    Tokens tokens = new Tokens(options);
    // Sessions have their own clock, since the worker's may depend on the database.
    Sessions sessions = new Sessions(worker.home(), tokens, clock);
    ServerContext site =
        new ServerContext(
            worker, address, tokens, sessions, new SentForms(), new BackgroundRuns(worker));
    Javalin javalin =
        Javalin.create(
            config -> {
              config.startup.showJavalinBanner = false;
              config.startup.showOldJavalinVersionWarning = false;
              config.startup.startupWatcherEnabled = false;
              config.http.prefer405over404 = true;
              config.router.treatMultipleSlashesAsSingleSlash = true;
              config.jetty.modifyHttpConfiguration(
                  http -> http.setRequestHeaderSize(MOST_HEADER_BYTES));
              routes().install(config.routes, site);
            });
    try {
      return new Server(site, javalin.start(options.host(), options.port()));
    } catch (RuntimeException e) {
      Throwable cause = e;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      throw new WorkerException(
          "cannot listen on "
              + options.host()
              + " port "
              + options.port()
              + ": "
              + requireNonNullElse(cause.getMessage(), "no such address")
              + "; choose another with --host or --port");
    }
  }

  static Routes routes() {
    Routes routes = new Routes();
    Assets.addTo(routes);
    SignIn.addTo(routes);
    OverviewPage.addTo(routes);
    JobsPage.addTo(routes);
    BulkChange.addTo(routes);
    JobPage.addTo(routes);
    JobControls.addTo(routes);
    JobLogRoutes.addTo(routes);
    WorkflowPages.addTo(routes);
    RulesPage.addTo(routes);
    RulePage.addTo(routes);
    EditorPage.addTo(routes);
    RecordsPage.addTo(routes);
    RecordForms.addTo(routes);
    RecordPages.addTo(routes);
    Api.addTo(routes);
    return routes;
  }

  public int port() {
    return javalin.port();
  }

  public boolean isLoopback() {
    return site.address().isLoopback();
  }

  public String signInLink() {
    return site.address().root(port()) + "/?token=" + Request.encode(site.tokens().main());
  }

  /** Stops listening, and waits until the jobs that it drives have reached a checkpoint. */
  @Override
  public void close() {
    javalin.stop();
    try {
      site.runs().stop();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
