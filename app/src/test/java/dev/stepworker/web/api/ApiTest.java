package dev.stepworker.web.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.view.JobJson;
import dev.stepworker.model.JobFilter;
import dev.stepworker.web.PageTestBase;
import dev.stepworker.web.Server;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.Socket;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

class ApiTest extends PageTestBase {
  @BeforeEach
  void declare() {
    write(
        "workflows/w.yaml",
        "inputs: {n: {type: int, default: 1}, file: {type: path, required: false}}\n"
            + "steps: [{name: a, uses: log, with: {message: hi}}]");
    write(
        "events/hook.yaml",
        "fields: {n: {type: int, required: false}, payload: {type: json, required: false}}");
  }

  @Test
  void jobsAreSelectedByTimeAndALogByStep() {
    enqueue("w");
    tick();
    assertThat(api("GET", "/api/jobs?since=1h", "").body()).contains("\"id\":1");
    assertThat(api("GET", "/api/jobs?until=1h", "").body()).contains("\"jobs\":[]");
    assertThat(api("GET", "/api/jobs?since=soon", "").status()).isEqualTo(400);
    assertThat(api("GET", "/api/jobs/1/log?step=a", "").body()).contains("hi");
    assertThat(api("GET", "/api/jobs/1/log?step=b", "").status()).isEqualTo(400);
  }

  @Test
  void aJobIsCreatedSteeredAndDeleted() {
    Reply made =
        api(
            "POST",
            "/api/jobs",
            "{\"workflow\": \"w\", \"data\": {\"n\": 9007199254740993, \"file\": \"a\"}, \"tags\":"
                + " [\"t\"], \"priority\": 7}");
    assertThat(made.status()).isEqualTo(201);
    assertThat(api("GET", made.header("Location"), "").body().strip())
        .isEqualTo(Json.write(JobJson.of(job(1))))
        .contains("9007199254740993", home.resolve("a").toString(), "\"invoker\":\"page\"");
    assertThat(api("POST", "/api/jobs/1/pause", "").json()).containsEntry("state", "paused");
    assertThat(api("POST", "/api/jobs/1/run", "").status()).isEqualTo(409);
    assertThat(api("POST", "/api/jobs/1/abort", "{\"reason\": \"no\"}").json())
        .containsEntry("state", "aborted");
    assertThat(api("POST", "/api/jobs/1/resume", "{}").json()).containsEntry("state", "pending");
    assertThat(api("POST", "/api/jobs/1/run", "").status()).isEqualTo(200);
    until(() -> position(1).equals("done"));
    assertThat(api("GET", "/api/jobs/1/log", "").json().get("text")).asString().contains("hi");
    assertThat(api("GET", "/api/jobs?state=done&tag=t", "").body())
        .contains("\"done\":1", "\"id\":1");
    assertThat(api("GET", "/metrics", "").body()).contains("{state=\"done\"} 1");
    assertThat(api("POST", "/api/jobs/1/abort", "").status()).isEqualTo(409);
    assertThat(api("POST", "/api/jobs/1/delete", "").status()).isEqualTo(200);
    assertThat(api("GET", "/api/jobs/1", "").status()).isEqualTo(404);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "POST|/api/jobs|{|400|not valid JSON",
        "POST|/api/jobs|[]|400|JSON object",
        "POST|/api/jobs|{}|400|'workflow' is required",
        "POST|/api/jobs|{\"workflow\":\"x\"}|400|no workflow",
        "POST|/api/jobs|{\"workflow\":\"w\",\"dta\":{}}|400|did you mean 'data'",
        "POST|/api/jobs|{\"workflow\":\"w\",\"data\":{\"n\":\"x\"}}|400|'n'",
        "POST|/api/jobs|{\"workflow\":\"w\",\"priority\":4294967297}|400|priority",
        "GET|/api/jobs?state=faild|``|400|did you mean 'failed'",
        "GET|/api/jobs?limit=-1|``|400|whole number",
        "GET|/api/jobs/x|``|404|not an id",
        "POST|/api/jobs/9/abort|``|404|no job 9",
        "GET|/api/jobs/1/abort|``|405|POST",
        "DELETE|/api/jobs/1|``|405|GET",
        "GET|/api/nothing|``|404|nothing",
        "POST|/api/events/nope|{}|404|no event",
        "POST|/api/events/job.done|{\"job\":1}|404|no event",
        "POST|/api/events/hook|{\"m\":1}|400|unknown name"
      })
  void aMistakeGetsItsStatusAndAJsonError(
      String method, String path, String body, int status, String words) {
    Reply reply = api(method, path, body);
    assertThat(reply.status()).as(reply.body()).isEqualTo(status);
    assertThat(reply.json().get("error"))
        .asString()
        .contains(words)
        .doesNotContain("dev.stepworker");
    assertThat(worker().jobs(JobFilter.all(), 1)).isEmpty();
  }

  @Test
  void aBodyPastTheLimitIsRefusedWithOrWithoutItsLength() {
    byte[] body = ("{\"payload\": \"" + "x".repeat(4 << 20) + "\"}").getBytes(UTF_8);
    for (HttpRequest.BodyPublisher publisher :
        List.of(
            HttpRequest.BodyPublishers.ofByteArray(body),
            HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(body)))) {
      Reply reply = send("POST", "/api/events/hook", publisher, "Authorization", "Bearer " + TOKEN);
      assertThat(reply.status()).isEqualTo(413);
      assertThat(reply.json().get("error")).asString().contains("4 MiB");
    }
  }

  @ParameterizedTest
  @CsvSource({"0, Accept: */*", "0, Expect: 100-continue", "32, Accept: */*"})
  void aSenderHearsOfTheLimitWhetherItWaitsOrSendsEverythingFirst(int sentMebibytes, String header)
      throws IOException {
    try (Socket socket = new Socket("127.0.0.1", server().port())) {
      socket.setSoTimeout(20_000);
      OutputStream out = socket.getOutputStream();
      out.write(
          String.join(
                  "\r\n",
                  "POST /api/events/hook HTTP/1.1",
                  "Host: 127.0.0.1:" + server().port(),
                  "Authorization: Bearer " + TOKEN,
                  "Content-Length: " + (32 << 20),
                  header,
                  "\r\n")
              .getBytes(UTF_8));
      out.write(new byte[sentMebibytes << 20]);
      BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
      assertThat(in.readLine()).startsWith("HTTP/1.1 413");
      assertThat(in.lines().filter(line -> line.startsWith("{")).findFirst().orElseThrow())
          .contains("4 MiB");
    }
  }

  @Test
  void aRepeatedKeySaysThatNothingWasCreated() {
    for (boolean first : new boolean[] {true, false}) {
      assertThat(api("POST", "/api/jobs", "{\"workflow\": \"w\", \"key\": \"k\"}").json())
          .containsEntry("id", 1L)
          .containsEntry("created", first);
      assertThat(
              send(
                      "POST",
                      "/api/events/hook",
                      "{}",
                      "Authorization",
                      "Bearer " + EVENT_TOKEN,
                      "Idempotency-Key",
                      "k")
                  .json())
          .containsEntry("id", 1L)
          .containsEntry("created", first);
    }
  }

  @Test
  void aWebhookTakesJsonAFormOrAWholeBodyAndDropsARepeat() {
    String[] headers = {
      "Authorization",
      "Bearer " + EVENT_TOKEN,
      "Idempotency-Key",
      "k",
      "Content-Type",
      "application/x-www-form-urlencoded"
    };
    assertThat(send("POST", "/api/events/hook", "{\"n\": 1}", headers).status()).isEqualTo(201);
    assertThat(send("POST", "/api/events/hook", "{\"n\": 1}", headers).json())
        .containsEntry("id", 1L);
    send(
        "POST",
        "/api/events/hook?token=" + EVENT_TOKEN,
        "n=2",
        "Content-Type",
        "application/x-www-form-urlencoded");
    send("POST", "/api/events/hook?field=payload&token=" + EVENT_TOKEN, "{\"any\": [1.10]}");
    assertThat(worker().events().recent(null, 9))
        .map(event -> Json.write(event.fields()))
        .containsExactly("{\"payload\":{\"any\":[1.10]}}", "{\"n\":2}", "{\"n\":1}");
  }

  @Test
  void theOpenApiFileHasEveryRouteAndFieldAndNoOther() {
    Map<String, Object> file =
        Json.object(
            new Load(LoadSettings.builder().build())
                .loadFromString(api("GET", "/api/openapi.yaml", "").body()));
    List<String> described = new ArrayList<>();
    Json.object(file.get("paths"))
        .forEach(
            (path, methods) ->
                Json.object(methods)
                    .keySet()
                    .forEach(
                        method -> described.add(method.toUpperCase(Locale.ROOT) + " " + path)));
    assertThat(Server.routes().all())
        .filteredOn(route -> route.path().matches("/api/.*|/metrics"))
        .map(route -> route.method().name() + " " + route.path())
        .containsExactlyInAnyOrderElementsOf(described);
    Map<String, Object> schemas = Json.object(Json.object(file.get("components")).get("schemas"));
    Map.of("Job", "/api/jobs/" + enqueue("w"), "Status", "/api/jobs")
        .forEach(
            (schema, path) ->
                assertThat(api("GET", path, "").json().keySet())
                    .isEqualTo(
                        Json.object(Json.object(schemas.get(schema)).get("properties")).keySet()));
  }

  @Test
  void theFirstDecisionOnAnApprovalStands() {
    write(
        "workflows/ask.yaml",
        "steps: [{name: a, approve: {prompt: 'Go?', fields: {n: int}}, save-as: d}]");
    enqueue("ask");
    enqueue("ask");
    tick();
    assertThat(Json.object(api("GET", "/api/jobs/1", "").json().get("approval")))
        .containsEntry("prompt", "Go?");
    Reply wrong = api("POST", "/api/jobs/1/approve", "{\"n\": \"x\"}");
    assertThat(wrong.status()).isEqualTo(400);
    assertThat(wrong.json()).containsEntry("field", "n");
    assertThat(api("POST", "/api/jobs/1/approve?step=b", "{\"n\": 2}").status()).isEqualTo(409);
    assertThat(api("POST", "/api/jobs/1/approve?step=a", "{\"n\": 2}").json())
        .containsEntry("approval", null);
    Reply second = api("POST", "/api/jobs/1/reject", "");
    assertThat(second.status()).isEqualTo(409);
    assertThat(second.body()).contains("already approved by page");
    assertThat(api("POST", "/api/jobs/2/reject", "{\"reason\": \"no\"}").status()).isEqualTo(200);
    assertThat(api("POST", "/api/events/job.waiting", "{}").status()).isEqualTo(404);
    tick();
    assertThat(Json.object(job(1).data().get("d"))).containsEntry("n", 2L);
    assertThat(job(2).error()).isEqualTo("rejected by page: no");
  }

  @Test
  void aFormsRepeatedNameIsAList() {
    write("events/picked.yaml", "fields: {colours: list<string>}");
    write(
        "rules/r.yaml",
        "on: picked\nthen: [{uses: log, with: {message: 'got ${{ size(event.colours) }}'}}]");
    assertThat(
            send(
                    "POST",
                    "/api/events/picked",
                    "colours=red&colours=blue",
                    "Authorization",
                    "Bearer " + TOKEN,
                    "Content-Type",
                    "application/x-www-form-urlencoded")
                .status())
        .isBetween(200, 202);
    tick();
    assertThat(log(1)).contains("got 2");
  }
}
