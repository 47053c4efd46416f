package dev.stepworker.internal.actions.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.internal.value.Json;
import dev.stepworker.support.EngineTestBase;
import java.io.IOException;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;

/** Sends requests to servers of the test's own, through the action and through curl. */
@Tag("one-database")
abstract class HttpTestBase extends EngineTestBase {
  private final List<RawServer> servers = new ArrayList<>();

  @AfterEach
  void stopServers() throws IOException {
    for (RawServer server : servers) {
      server.close();
    }
  }

  RawServer serve(ServerSocket listener, RawServer.Handler handler) {
    RawServer server = new RawServer(listener, handler);
    servers.add(server);
    return server;
  }

  /** A server that hangs up after each reply. */
  RawServer serve(Function<RawServer.Seen, String> reply) throws IOException {
    return serve(RawServer.listen("127.0.0.1"), once(reply));
  }

  RawServer serve(String reply) throws IOException {
    return serve(request -> reply);
  }

  static RawServer.Handler once(Function<RawServer.Seen, String> reply) {
    return (request, client) -> {
      RawServer.write(client, reply.apply(request));
      return false;
    };
  }

  /** The text's UTF-8, a char for each byte. */
  static String bytes(String text) {
    return new String(text.getBytes(UTF_8), ISO_8859_1);
  }

  /** Runs a job of one step with these parameters, in which {@code data.v} is the value. */
  long run(Map<String, ?> with, String value) {
    write(
        "workflows/w.yaml",
        "steps:\n- {name: a, uses: http, save-as: r, with: " + Json.write(Json.plain(with)) + "}");
    long id = enqueue(NewJob.of("w").with("v", value));
    tick();
    return id;
  }

  long get(String url) {
    return run(Map.of("url", url), "");
  }

  Map<String, Object> result(long id) {
    assertThat(job(id).error()).isNull();
    return Json.object(job(id).data().get("r"));
  }

  /** What curl prints, with only these variables; or its exit code if it fails. */
  String curl(Map<String, String> env, String url, String... options) throws Exception {
    // A file, because Java would encode an argument in the machine's character set.
    String config = write("curlrc", "url = " + Json.write(url)).toString();
    List<String> command =
        new ArrayList<>(List.of("curl", "-q", "-sgL", "--max-time", "60", "-K", config));
    command.addAll(List.of(options));
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().clear();
    builder.environment().put("LC_ALL", "C.UTF-8");
    builder.environment().putAll(env);
    Process curl = builder.start();
    String out = new String(curl.getInputStream().readAllBytes(), UTF_8);
    return curl.waitFor() == 0 ? out : "exit " + curl.exitValue();
  }

  String curl(String url, String... options) throws Exception {
    return curl(Map.of(), url, options);
  }
}
