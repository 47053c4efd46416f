package dev.stepworker.internal.records;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.Progress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Runs copies of the record examples in app/examples. */
class ExamplesTest extends RecordTestBase {
  private void copy(String... files) throws IOException {
    for (String file : files) {
      write(file, Files.readString(Path.of("app/examples", file)));
    }
    assertThat(worker().check()).isEmpty();
  }

  @Test
  void theMediaImportSkipsWhatItHasAndGoesOnPastABadFile() throws IOException {
    copy("plugins/MediaImport.java");
    write("in/a.gif", "GIF89a");
    write("in/b.txt", "text");
    write("in/sub/c.gif", "GIF87a..");
    NewJob job = NewJob.of("import-media").with("dir", home.resolve("in"));
    assertThat(worker().run(enqueue(job)).progress().failed()).isOne();
    write("in/d.gif", "GIF");
    long second = enqueue(job);
    assertThat(worker().run(second).state()).isEqualTo(JobState.DONE);
    assertThat(log(second)).contains("already imported: " + home.resolve("in/a.gif"), "not a JPEG");
    assertThat(values("media", "bytes")).containsExactly("6", "8", "3");
  }

  @Test
  void thePhotoImportKeepsOneRecordForEachPicture() throws IOException {
    copy("records/photo.yaml", "workflows/import-photos.yaml");
    write("in/a.gif", "GIF89a");
    write("in/a.thumb.jpg", "small");
    write("in/b.txt", "text");
    Files.write(home.resolve("in/c.jpg"), new byte[] {-1, -40, -1, 0});
    NewJob job = NewJob.of("import-photos").with("dir", home.resolve("in"));
    assertThat(worker().run(enqueue(job)).progress())
        .extracting(Progress::done, Progress::failed, Progress::skipped)
        .containsExactly(2L, 1L, 1L);
    write("in/a.gif", "GIF");
    long second = enqueue(job);
    assertThat(worker().run(second).state()).isEqualTo(JobState.DONE);
    assertThat(log(second)).contains("step inspect: exit 1: not a JPEG");
    RecordFilter byPath = RecordFilter.all().orderBy("path");
    assertThat(values("photo", "format", byPath)).containsExactly("gif", "jpeg");
    assertThat(values("photo", "bytes", byPath)).containsExactly("3", "4");
  }

  @Test
  void eachViewIsCounted() throws IOException {
    copy("events/page.viewed.yaml", "records/views.yaml", "rules/count-views.yaml");
    IntStream.range(0, 25)
        .forEach(
            n ->
                worker().emit(NewEvent.of("page.viewed").with("url", n % 5 == 0 ? "/about" : "/")));
    tick();
    assertThat(values("views", "hits", RecordFilter.all().orderBy("url")))
        .containsExactly("20", "5");
  }

  @Test
  void registrationsJoinTheGroupOfTheirCourse() throws IOException {
    copy(
        "records/course.yaml",
        "records/registration.yaml",
        "records/group.yaml",
        "records/member.yaml",
        "rules/group-for-course.yaml",
        "rules/join-group.yaml");
    for (String kind : List.of("lecture", "seminar", "workshop")) {
      long course = save("course", "title=A " + kind, "kind=" + kind);
      IntStream.range(0, 4)
          .forEach(
              n -> save("registration", "course=" + course, "email=" + kind + n + "@example.com"));
    }
    tick();
    assertThat(values("group", "name"))
        .containsExactlyInAnyOrder("A seminar group", "A workshop group");
    String group = values("group", "id", RecordFilter.all().where("course", 2)).get(0);
    assertThat(values("member", "email", RecordFilter.all().where("group", group)))
        .hasSize(4)
        .allMatch(email -> email.startsWith("seminar"));
    assertThat(values("member", "email")).hasSize(8);
  }
}
