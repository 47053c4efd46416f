package dev.stepworker.internal.engine.alert;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import com.sun.net.httpserver.HttpServer;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Step;
import dev.stepworker.internal.actions.http.RawServer;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.Control;
import dev.stepworker.model.Delivery;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.TickResult;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ChannelsTest extends AlertTestBase {
  private static final String KEY = "T0123/k3y-of-the-hook";
  private static final String HOOK = "webhook: '${{ secrets.CHAT_URL }}'";

  private final List<Map<String, Object>> posts = new CopyOnWriteArrayList<>();
  private final CountDownLatch over = new CountDownLatch(1);
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private volatile int status = 200;
  private volatile boolean hangs;
  private HttpServer chat;

  /** The server's errors quote the path, as many do. */
  @BeforeEach
  void startChat() throws IOException {
    chat = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    chat.setExecutor(threads);
    chat.createContext(
        "/",
        exchange -> {
          try (exchange) {
            posts.add(
                Json.parseObject(new String(exchange.getRequestBody().readAllBytes(), UTF_8)));
            if (hangs) {
              over.await();
            }
            exchange.sendResponseHeaders(status, 0);
            exchange.getResponseBody().write(("POST " + exchange.getRequestURI()).getBytes(UTF_8));
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
          }
        });
    chat.start();
    write(
        "secrets.env",
        "PASSWORD=hush-hush\nCHAT_URL=http://127.0.0.1:"
            + chat.getAddress().getPort()
            + "/hooks/"
            + KEY);
    settings("{" + HOOK + ", " + TRACE + "}");
    workflow("w", "");
  }

  @AfterEach
  void stopChat() {
    over.countDown();
    chat.stop(0);
    threads.shutdown();
  }

  private List<Object> posted() {
    return posts.stream().map(post -> post.get("event")).toList();
  }

  @Test
  void aMailGoesToEachAddressInTheTickOfTheFailure() throws Exception {
    ServerSetup setup = new ServerSetup(0, "127.0.0.1", "smtp");
    setup.setServerStartupTimeout(60_000);
    GreenMail mail = new GreenMail(setup);
    mail.start();
    try {
      settings(
          "{mail: [ann@example.com, bob@example.com]}\n"
              + "mail: {host: 127.0.0.1, from: worker@example.com, port: "
              + mail.getSmtp().getPort()
              + "}");
      workflow("w", "title: \"<b>x</b>\\r\\nBcc: eve@example.com\"");
      long id = runs("w", "no");

      assertThat(mail.getReceivedMessages()).hasSize(2);
      MimeMessage received = mail.getReceivedMessages()[0];
      assertThat(received.getSubject()).isEqualTo("w is failing: job " + id + " failed at step a");
      assertThat(received.getContentType()).startsWith("text/plain");
      assertThat(received.getContent().toString())
          .contains(
              "Error: exit 1: disk is full",
              "Title: <b>x</b>",
              "of work",
              "  disk is full",
              "worker resume " + id,
              "https://example.com/worker/jobs/" + id);
    } finally {
      mail.stop();
    }
  }

  @Test
  void aJobsTextStaysTextAndHoldsNoSecret() {
    settings("{" + HOOK + ", run: 'printf %s \"$NOTIFY_TEXT\" > text'}");
    String said =
        "<!channel> @here <http://x.example|click> ``` $(touch owned) ${{ secrets.PASSWORD }} &";
    write("said", said + "\nhush\u001b[0m-hush\n");
    write(
        "workflows/w.yaml",
        "retry: {max-attempts: 1}\n"
            + "steps: [{name: a, run: 'cat said; echo $PASSWORD $CHAT_URL; head -1 said; false'}]");
    enqueue(NewJob.of("w").with("card", "4111-private"));
    tick();

    assertThat(String.join("\n", lines("text")))
        .contains(said, "*** ***")
        .doesNotContain("hush", KEY);
    assertThat(home.resolve("owned")).doesNotExist();
    assertThat(Json.write(posts)).doesNotContain("hush", KEY, "4111-private");
    String text = (String) posts.get(0).get("text");
    assertThat(text).contains("&lt;!channel&gt;").doesNotContain("<", "@here");
    String[] parts = text.split("```", -1);
    assertThat(parts).hasSize(5);
    assertThat(parts[0] + parts[2] + parts[4]).doesNotContain("click");
  }

  @Test
  void aHugeLogStillFitsOneChatMessage() {
    write(
        "workflows/w.yaml",
        "retry: {max-attempts: 1}\n"
            + "steps: [{name: a, run: 'for i in $(seq 3000); do printf \"%0100d $i\\n"
            + "\" 0 | tr 0 \\&; done; printf \"%09000d\" 0 | tr 0 \\&; false'}]");
    runs("w", "no");
    assertThat((String) posts.get(0).get("text")).hasSizeLessThan(4000).contains("worker logs 1");
    assertThat((String) posts.get(0).get("log")).contains("2999").doesNotContain("2911");
  }

  @Test
  void aChannelThatFailsIsRetriedAloneAndInOrderAfterItsJobIsGone() throws SQLException {
    status = 503;
    long failed = runs("w", "no");
    status = 200;
    workflow("other", "");
    runs("w", "yes");
    runs("other", "no");
    control(failed, new Control.Delete(true));
    assertThat(posted()).containsExactly("workflow.failing", "workflow.failing");
    assertThat(posts.get(1)).containsEntry("workflow", "other");

    clock.advance(Duration.ofMinutes(2));
    tick();

    assertThat(posted().subList(2, posts.size()))
        .containsExactly("workflow.failing", "workflow.recovered");
    assertThat(posts.get(2)).isEqualTo(posts.get(0));
    assertThat(told())
        .containsExactly("workflow.failing w", "workflow.recovered w", "workflow.failing other");
    for (String texts :
        List.of(
            "content from logs",
            "data || coalesce(event, '') || coalesce(journal, '') from jobs",
            "fields from events")) {
      assertThat(column("select " + texts)).isNotEmpty().noneMatch(text -> text.contains("k3y"));
    }
  }

  @Test
  void aMessageThatFailsForGoodIsInCronsMailAndCausesNoOther() throws SQLException {
    settings("{on: [failing, failed, done], " + HOOK + "}");
    write(
        "rules/any.yaml",
        "on: [job.failed, job.done]\n"
            + "if: event.job.workflow.contains('notify')\n"
            + "then: [{run: 'touch heard'}]");
    status = 404;
    runs("w", "no");
    tick();

    assertThat(messages())
        .extracting(JobView::state)
        .containsExactly(JobState.FAILED, JobState.FAILED);
    assertThat(notices.get(1)).contains("answered 404: POST ***");
    assertThat(streaks()).containsExactly("w 1");
    assertThat(home.resolve("heard")).doesNotExist();
  }

  @Test
  void aChannelThatHangsTakesNoPlaceAndHoldsUpNoOther() {
    settings("{" + HOOK + ", " + TRACE + "}\nparallel: 1");
    workflow("other", "");
    hangs = true;
    enqueue(NewJob.of("w").with("ok", "no"));
    enqueue(NewJob.of("other").with("ok", "no"));
    long next = enqueue(NewJob.of("w").with("ok", "yes"));
    CompletableFuture<TickResult> tick = tickInBackground();

    until(() -> job(next).state() == JobState.DONE && told().size() == 3 && !posts.isEmpty());
    assertThat(posts).hasSize(1);
    hangs = false;
    clock.advance(Duration.ofSeconds(31));
    tick.join();

    assertThat(posts).extracting(post -> post.get("workflow")).containsExactly("w", "other");
    assertThat(messages()).filteredOn(job -> job.state() == JobState.PENDING).hasSize(2);
  }

  @Test
  void aMessageGoesOutWhileLongJobsFillAllPlaces() {
    settings("{" + TRACE + "}\nparallel: 1");
    define("busy", Step.instant("a", job -> over.await()));
    enqueue(NewJob.of("w").with("ok", "no"));
    long busy = enqueue("busy");
    CompletableFuture<TickResult> tick = tickInBackground();

    until(() -> job(busy).state() == JobState.RUNNING && told().size() == 1);
    over.countDown();
    assertThat(tick.join().turns()).isEqualTo(3);
  }

  @Test
  void theEndOfALongChainIsToldToo() {
    write("events/again.yaml", "fields: {n: int}");
    write(
        "rules/chain.yaml",
"""
on: again
then:
  - {name: last, if: event.n == 10, run: 'false', retry: {max-attempts: 1}}
  - {name: next, uses: emit, with: {event: again, data: {n: '${{ event.n + 1 }}'}}}
""");
    worker().emit(NewEvent.of("again").with("n", 1));
    tick();
    assertThat(told()).containsExactly("workflow.failing rule.chain");
  }

  @Test
  void aForegroundRunSendsItsMessagesAndRunsNoOtherJob() {
    long other = enqueue("w");
    worker().run(enqueue(NewJob.of("w").with("ok", "no")));
    assertThat(posted()).containsExactly("workflow.failing");
    assertThat(job(other).state()).isEqualTo(JobState.PENDING);
  }

  @Test
  void anApprovalIsToldWithItsQuestionAndCommand() {
    write(
        "workflows/pay.yaml",
        "notify: {on: waiting}\n"
            + "steps: [{name: ask, approve: {prompt: 'Pay 5?', fields: {limit: int}}}]");
    long id = runs("pay", "yes");
    tick();
    assertThat(posted()).containsExactly("job.waiting");
    assertThat((String) posts.get(0).get("text"))
        .contains("Question: Pay 5?", "`worker approve " + id + " limit=INT --home " + home + "`");
  }

  @Test
  void afterACleanUpTheCommandIsOneThatWorks() {
    workflow("w", "finally: [{name: tidy, run: 'true'}]");
    long id = runs("w", "no");
    assertThat((String) posts.get(0).get("text"))
        .contains("worker restart " + id)
        .doesNotContain("resume");
    assertThat(control(id, new Control.Restart()).changed()).containsExactly(id);
  }

  @Test
  void slowJobsAndLateSchedulesAreToldOnlyIfAskedForAndBrokenFilesAlways() {
    String stuck = "{schedule: '* * * * *', slow-after: 5m, steps: [{name: nap, sleep: 9h}]%s}";
    write("workflows/asks.yaml", stuck.formatted(", notify: {on: [slow, late]}"));
    write("workflows/usual.yaml", stuck.formatted(""));
    write("workflows/bad.yaml", "steps: 3");
    for (int i = 0; i < 8; i++) {
      tick();
      clock.advance(Duration.ofMinutes(10));
    }
    assertThat(told()).containsExactly("worker.broken bad", "job.slow asks", "schedule.late asks");
    assertThat((String) posts.get(0).get("text"))
        .contains("workflows/bad.yaml:1:8", "worker check");
    assertThat((String) posts.get(1).get("text")).contains("is still at step nap after 10m");
    assertThat((String) posts.get(2).get("text")).contains("asks is late", "has skipped");
  }

  @Test
  void aMessageWaitsForAChannelThatWasRemoved() {
    status = 503;
    runs("w", "no");
    settings("{" + TRACE + "}");
    clock.advance(Duration.ofMinutes(2));
    tick();
    assertThat(worker().why(messages().get(0).id()).get(0).text())
        .contains("no longer has the channel");
    assertThat(posts).hasSize(1);
  }

  @Test
  void aTestTriesEachChannelOnceAndLeavesNothingBehind() throws IOException {
    int closed;
    try (ServerSocket socket = RawServer.listen("127.0.0.1")) {
      closed = socket.getLocalPort();
    }
    settings(
        "{mail: ann@example.com, "
            + HOOK
            + ", "
            + TRACE
            + "}\nmail: {host: 127.0.0.1, from: w@example.com, port: "
            + closed
            + "}");

    List<Delivery> deliveries = worker().testNotify("w");

    assertThat(deliveries.get(0).error()).contains("mail through 127.0.0.1:" + closed + " failed");
    assertThat(deliveries.subList(1, 3))
        .containsExactly(new Delivery("webhook", null), new Delivery("run", null));
    assertThat(posted()).containsExactly("notify.test");
    assertThat(told()).containsExactly("notify.test w");
    assertThat(messages()).isEmpty();
  }
}
