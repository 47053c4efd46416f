package dev.stepworker.web;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.view.WorkerAccess;
import dev.stepworker.web.api.Api;
import dev.stepworker.web.http.Assets;
import dev.stepworker.web.http.BackgroundRuns;
import dev.stepworker.web.http.Request;
import dev.stepworker.web.http.Routes;
import dev.stepworker.web.http.SentForms;
import dev.stepworker.web.http.ServerContext;
import dev.stepworker.web.http.SignIn;
import dev.stepworker.web.job.BulkChange;
import dev.stepworker.web.job.JobControls;
import dev.stepworker.web.job.JobLogRoutes;
import dev.stepworker.web.job.JobPage;
import dev.stepworker.web.job.JobsPage;
import dev.stepworker.web.job.OverviewPage;
import dev.stepworker.web.job.WorkflowPages;
import dev.stepworker.web.record.RecordForms;
import dev.stepworker.web.record.RecordPages;
import dev.stepworker.web.record.RecordsPage;
import dev.stepworker.web.rule.EditorPage;
import dev.stepworker.web.rule.RulePage;
import dev.stepworker.web.rule.RulesPage;
import dev.stepworker.web.session.Address;
import dev.stepworker.web.session.ServerOptions;
import dev.stepworker.web.session.Sessions;
import dev.stepworker.web.session.Tokens;
import io.javalin.Javalin;
import java.time.Clock;

/** The page's server, listening. */
public final class Server implements AutoCloseable {
  /** Jetty's 8 KiB is less than a sign-in proxy's cookies or a signed token can take. */
  private static final int MOST_HEADER_BYTES = 32 << 10;

  private final ServerContext serverContext;
  private final Javalin javalin;

  private Server(ServerContext serverContext, Javalin javalin) {
    this.serverContext = serverContext;
    this.javalin = javalin;
  }

  public static Server start(Worker worker, ServerOptions options) {
    return start(worker, options, Clock.systemUTC());
  }

  public static Server start(Worker worker, ServerOptions options, Clock clock) {
    if (options.port() < 0 || options.port() > 65_535) {
      throw new BadInputException("the port must be from 1 to 65535, or 0 for any that is free");
    }
    Address address = new Address(options);
    Tokens tokens = new Tokens(options);
    // Sessions have their own clock, since the worker's may depend on the database.
    Sessions sessions = new Sessions(worker.home(), tokens, clock);
    ServerContext serverContext =
        new ServerContext(
            worker,
            WorkerAccess.explanations(worker),
            address,
            tokens,
            sessions,
            new SentForms(),
            new BackgroundRuns(worker));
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
              routes().install(config.routes, serverContext);
            });
    try {
      return new Server(serverContext, javalin.start(options.host(), options.port()));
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

  public static Routes routes() {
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
    return serverContext.address().isLoopback();
  }

  public String signInLink() {
    return serverContext.address().root(port())
        + "/?token="
        + Request.encode(serverContext.tokens().main());
  }

  /** Stops listening, and waits until the jobs that it drives have reached a checkpoint. */
  @Override
  public void close() {
    javalin.stop();
    try {
      serverContext.runs().stop();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
