package dev.stepworker.cli.admin;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.Poller;
import dev.stepworker.cli.command.Subcommand;
import dev.stepworker.web.Server;
import dev.stepworker.web.session.ServerOptions;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = "Serve the page and its JSON API, and print the link that signs in.",
    footer = {
      "",
      "WORKER_TOKEN fixes the token. WORKER_EVENT_TOKEN adds one that may only post events."
    })
public final class ServeCommand extends Subcommand {
  private static final int SHORTEST_TOKEN = 16;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "The port to listen on; 0 for any. Default: 8080.")
  int port = 8080;

  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      description = "The address to listen on. Default: 127.0.0.1.")
  String host = "127.0.0.1";

  @Option(
      names = "--url",
      paramLabel = "URL",
      description =
          "Where people reach the page, such as https://example.com/worker behind a proxy.")
  @Nullable String url;

  @Override
  public int run(CommandSession session) {
    if (host.isBlank()) {
      throw new BadInputException("--host is empty: give an address, or leave it out");
    }
    ServerOptions options =
        new ServerOptions(
            host, port, url, token(session, "WORKER_TOKEN"), token(session, "WORKER_EVENT_TOKEN"));
    Worker worker = session.pageWorker();
    Poller poller = new Poller();
    session.process().onStop().accept(poller::end);
    try (Server server = Server.start(worker, options)) {
      if (!server.isLoopback() && (url == null || !url.startsWith("https:"))) {
        session.complain(
            "others can reach this address, and the token travels unencrypted: put a proxy with"
                + " https in front, and name it with --url");
      }
      session.out().line(server.signInLink());
      if (session.err().isTerminal()) {
        session
            .err()
            .line("Open that link to sign in. Ctrl-C stops the page; jobs go on with cron.");
      }
      poller.sleep(Duration.ofMillis(Long.MAX_VALUE));
    }
    // A call that ignores its interrupt keeps its claim until this process is gone.
    session.keepOpen();
    return ExitCode.OK;
  }

  private static @Nullable String token(CommandSession session, String variable) {
    String token = session.process().variable(variable);
    if (token != null && !token.matches("[!-~]+")) {
      throw new BadInputException(
          variable + " must be ASCII without spaces: make one with 'openssl rand -hex 20'");
    }
    if (token != null && token.length() < SHORTEST_TOKEN) {
      session.complain(
          variable + " is short enough to guess: make one with 'openssl rand -hex 20'");
    }
    return token;
  }
}
