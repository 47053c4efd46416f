package dev.stepworker.internal.actions.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which answers are results, and which are tried again. */
class OkStatusesTest extends HttpTestBase {
  private String answering(int status) throws IOException {
    return serve(
            "HTTP/1.1 "
                + status
                + " X\r\nLocation: /next\r\nRetry-After: 3600\r\nContent-Length: 2\r\n\r\nhi")
        .url();
  }

  private long start(String keys, String url) {
    write(
        "workflows/w.yaml",
        "steps: [{name: a, uses: http, with: {url: '%s'}, %s}]".formatted(url, keys));
    long id = enqueue("w");
    tick();
    return id;
  }

  @ParameterizedTest
  @ValueSource(ints = {302, 404, 429, 503})
  void aListedStatusIsAResult(int status) throws IOException {
    long id = run(Map.of("url", answering(status), "ok-statuses", List.of(410, status)), "");
    assertThat(result(id))
        .containsEntry("status", (long) status)
        .containsEntry("body", status == 302 ? "" : "hi");
  }

  @Test
  void theListMayStandBesideUsesAndOtherStatusesStillFail() throws IOException {
    assertThat(result(start("save-as: r, ok-statuses: [404]", answering(404))))
        .containsEntry("status", 404L);
    assertThat(job(start("ok-statuses: [404]", answering(403))).error()).contains("answered 403");
  }

  @Test
  void aRetriedItemWaitsAsLongAsTheServerAsks() throws IOException {
    long id =
        start(
            "for-each: {list: [1]}, on-error: continue, retry-items: true, retry: {max-attempts:"
                + " 2}",
            answering(429));
    assertThat(job(id).dueAt()).isEqualTo(clock.instant().plusSeconds(3600));
    clock.advance(Duration.ofHours(1));
    tick();
    assertThat(position(id)).isEqualTo("done");
    assertThat(job(id).failedItems()).isOne();
  }
}
