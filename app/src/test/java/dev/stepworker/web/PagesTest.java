package dev.stepworker.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.RowAction;
import dev.stepworker.api.Step;
import dev.stepworker.internal.value.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PagesTest extends PageTestBase {
  private static List<Long> listed(String page) {
    return Pattern.compile("name=\"job\" value=\"(\\d+)\"")
        .matcher(page)
        .results()
        .map(id -> Long.valueOf(id.group(1)))
        .toList();
  }

  @Test
  void anEmptyHomeSaysWhatToDoNext() {
    assertThat(page("/")).contains("No tick has run yet", "No jobs yet");
    assertThat(page("/workflows")).contains("No workflows yet");
    assertThat(page("/records")).contains("No record types yet");
    write("workflows/late.yaml", "schedule: '0 3 * * *'\nsteps: [{name: a, run: 'true'}]");
    write("workflows/broken.yaml", "stps: []");
    assertThat(page("/workflows")).contains("late", "0 3 * * *", "workflows/broken.yaml:1:1");
  }

  @Test
  void aScheduleShowsAllItsLinesAndItsPause() {
    write(
        "workflows/late.yaml",
        "schedule: ['0 3 * * *', '0 4 L * *']\nsteps: [{name: a, run: 'true'}]");
    assertThat(page("/workflows")).doesNotContain("until it is resumed");
    worker().schedules().pause("late");
    for (String path : List.of("/workflows", "/workflows/late")) {
      assertThat(page(path)).contains("0 3 * * *", "0 4 L * *", "until it is resumed");
    }
  }

  @Test
  void theOverviewCountsChartsAndNoticesThatTicksHaveStopped() {
    define("good", traced("a"));
    define("bad", Step.of("a", job -> Outcome.fail("the disk is away")));
    List.of("good", "good", "bad").forEach(this::enqueue);
    tick();
    assertThat(page("/"))
        .contains("2 jobs done and 1 failed", "the disk is away")
        .doesNotContain("Ticks have stopped");
    clock.advance(Duration.ofMinutes(10));
    assertThat(page("/")).contains("Ticks have stopped");
  }

  @Test
  void jobsAreFilteredSearchedPagedAndChangedInBulk() {
    define("w", traced("a"));
    IntStream.rangeClosed(1, 60)
        .forEach(
            n ->
                enqueue(
                    NewJob.of("w")
                        .with("name", n % 20 == 0 ? "50%_Off" : "plain")
                        .tag(n <= 55 ? "old" : "new")));
    assertThat(listed(page("/jobs"))).hasSize(50).startsWith(60L);
    assertThat(listed(page("/jobs?before=11"))).hasSize(10).startsWith(10L);
    assertThat(listed(page("/jobs?q=%25_off"))).containsExactly(60L, 40L, 20L);
    assertThat(
            after(form("/jobs?tag=old&q=plain", "Pause").tick("true").then("Pause 53 jobs").send()))
        .contains("Paused 53 jobs.");
    assertThat(listed(page("/jobs?state=pending")))
        .containsExactly(60L, 59L, 58L, 57L, 56L, 40L, 20L);
    assertThat(after(post("/jobs/bulk", "verb=resume", "jobs=1 60")))
        .contains("Resumed 1 job.", "Job 60 was left");
  }

  @Test
  void aJobSaysWhyItWaitsInTheViewersZoneAndRunsNow() {
    write("worker.yaml", "zone: UTC");
    define("w", traced("a"));
    enqueue(NewJob.of("w").at(Instant.parse("2030-01-01T00:00:00Z")));
    assertThat(send("GET", "/jobs/1", "", "Cookie", cookie() + "; worker-zone=Asia/Tokyo").body())
        .contains("Why it waits", "1 Jan 2030, 09:00:00");
    post("/jobs/1/run");
    until(() -> position(1).equals("done"));
  }

  @Test
  void jobsBeyondWhatTheServerDrivesAreSaidToWaitForATick() {
    Semaphore gate = new Semaphore(0);
    define(
        "w",
        Step.of(
            "a",
            job -> {
              gate.acquire();
              return Outcome.done();
            }));
    IntStream.range(0, 66).forEach(n -> enqueue("w"));
    try {
      assertThat(after(post("/jobs/bulk", "verb=run", "jobs=1-66")))
          .contains("leaves 2 jobs to the next tick");
      assertThat(after(post("/jobs/" + enqueue("w") + "/run")))
          .contains("leaves 1 job to the next tick");
    } finally {
      gate.release(67);
    }
  }

  @Test
  void aWrongFormKeepsWhatWasTypedAndOneSentTwiceMakesOneJob() {
    write(
        "workflows/w.yaml",
        """
        inputs:
          seats: int
          name: string
          plan: {type: list<string>, options: [a, b], default: [a]}
          more: {type: json, required: false}
          fast: {type: bool, default: true}
        steps: [{name: a, run: 'true'}]
        """);
    Reply wrong = post("/workflows/w", "input-seats=two", "input-plan=b", "input-more={\"a\": ");
    assertThat(wrong.status()).isEqualTo(400);
    assertThat(wrong.body())
        .contains(
            "value=\"two\"",
            "value=\"b\" checked",
            "{\"a\": ",
            "id=\"input-seats-error\"",
            "id=\"input-name-error\">Fill this in",
            "id=\"input-more-error\"");
    String[] right = {
      "once=" + wrong.hidden("once"),
      "input-seats=2",
      "input-name=007",
      "input-plan=a",
      "input-plan=b"
    };
    assertThat(post("/workflows/w", right).header("Location"))
        .isEqualTo(post("/workflows/w", right).header("Location"))
        .isEqualTo("/jobs/1");
    assertThat(Json.write(job(1).data()))
        .isEqualTo("{\"seats\":2,\"name\":\"007\",\"plan\":[\"a\",\"b\"],\"fast\":false}");
  }

  @Test
  void twoPeopleCannotOverwriteEachOthersRecordUnawares() {
    write("records/note.yaml", "fields: {name: {type: string, unique: true}}");
    post("/records/note/new", "field-name=first");
    assertThat(post("/records/note/new", "field-name=first").body())
        .contains("id=\"field-name-error\">This is unique");
    String version = "version=" + get("/records/note/1/edit").hidden("version");
    assertThat(post("/records/note/1/edit", version, "field-name=Ada's").status()).isEqualTo(303);
    Reply late = post("/records/note/1/edit", version, "field-name=Bob");
    assertThat(late.status()).isEqualTo(409);
    assertThat(late.body()).contains("someone else changed", "Ada's", "value=\"Bob\"");
    assertThat(after(post("/records/note/1/delete", version))).contains("was not deleted");
    assertThat(worker().records("note").load(1).orElseThrow()).containsEntry("name", "Ada's");
    post("/records/note/1/edit", "version=" + late.hidden("version"), "field-name=Bob");
    assertThat(worker().records("note").load(1).orElseThrow()).containsEntry("name", "Bob");
  }

  @Test
  void recordsAreSortedSearchedLinkedAndActedOn() {
    write("records/album.yaml", "fields: {name: string}");
    write("records/photo.yaml", "parent: album\nfields: {name: string, album: album}");
    define("print", Step.instant("a", job -> trace.add(job.data().getString("name"))));
    plugin(
        registry ->
            registry.add(
                RowAction.of(
                        "photo",
                        "print",
                        photo -> NewJob.of("print").with("name", photo.get("name")))
                    .label("Print it")));
    worker().records("album").save(Map.of("name", "Summer"));
    List.of("beach", "alps", "city")
        .forEach(name -> worker().records("photo").save(Map.of("name", name, "album", 1)));
    assertThat(page("/records/photo?sort=name"))
        .containsSubsequence("alps", "Summer #1", "Print it", "beach", "city", "1 to 3 of 3");
    assertThat(page("/records/photo?q=ALP")).contains("alps").doesNotContain("beach");
    assertThat(page("/records/album/1")).contains("beach #1", "city #3");
    assertThat(page("/records/photo/new?where=album%3D1")).contains("selected>Summer #1");
    assertThat(
            after(
                post(
                    "/records/album/1/delete",
                    "version=" + get("/records/album/1").hidden("version"))))
        .contains("still referred to");
    post("/records/photo/2/actions/print");
    until(() -> trace.contains("alps"));
  }

  @Test
  void anInputThatWasClearedDoesNotGetItsDefaultBack() {
    write(
        "workflows/w.yaml",
        "inputs: {prefix: {type: string, default: x}, plan: {type: list<string>, options: [a, b],"
            + " default: [a]}}\n"
            + "steps: [{name: a, run: 'true'}]");
    assertThat(post("/workflows/w", "input-prefix=").status()).isEqualTo(303);
    assertThat(job(1).data()).containsEntry("prefix", "").containsEntry("plan", List.of());
  }

  @Test
  void anEditOfARecordThatWasDeletedKeepsWhatWasTyped() {
    write("records/note.yaml", "fields: {name: string}");
    Reply reply = post("/records/note/1/edit", "version=any", "field-name=typed");
    assertThat(reply.status()).isEqualTo(404);
    assertThat(reply.body()).contains("value=\"typed\"", "can be saved as a new one");
  }
}
