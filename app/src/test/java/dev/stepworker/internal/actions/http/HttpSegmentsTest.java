package dev.stepworker.internal.actions.http;

import static dev.stepworker.internal.actions.http.RawServer.reply;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Values in a path that hold a slash or a question mark. */
class HttpSegmentsTest extends HttpTestBase {
  @ParameterizedTest
  @CsvSource({
    "report?.txt,/files/report%3F.txt",
    "a/b 5%,/files/a%2Fb%205%25",
    "..,",
    "../a,",
    "'',"
  })
  void withSegmentsAValueIsOneSegment(String value, String target) throws IOException {
    RawServer server = serve(reply(200, "ok"));
    String url = server.url() + "/files/${{ data.v }}";
    long id = run(Map.of("method", "DELETE", "url", url, "segments", true), value);
    if (target == null) {
      assertThat(job(id).error()).contains("correct the value");
      assertThat(server.seen).isEmpty();
    } else {
      assertThat(server.seen).extracting(RawServer.Seen::target).containsExactly(target);
      assertThat(log(id)).doesNotContain("warning");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "method,DELETE,/files/,true",
    "body,x,/files/,true",
    "method,GET,/files/,false",
    "method,HEAD,/files/,false",
    "method,DELETE,/files?name=,false"
  })
  void aValueThatBeginsTheQueryOfAChangeGetsAWarning(
      String key, String value, String path, boolean warns) throws IOException {
    String url = serve(reply(200, "")).url() + path + "${{ data.v }}";
    long id = run(Map.of(key, value, "url", url), "report?.txt");
    assertThat(position(id)).isEqualTo("done");
    assertThat(log(id).contains("begins the query")).isEqualTo(warns);
  }
}
