package dev.stepworker.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.model.JobState;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The examples in app/examples end the same wherever their worker dies. */
@Timeout(120)
class ExamplesCrashTest {
  private static TestWorker.Builder examples(String... paths) {
    return TestWorker.builder().copy(Path.of("app/examples"), paths);
  }

  @Test
  void theMediaImport() {
    TestWorker.Builder home =
        examples("plugins/MediaImport.java")
            .file("in/a.gif", "GIF89a")
            .file("in/b.txt", "text")
            .file("in/c.gif", "GIF");
    int checkpoints =
        CrashTest.of(home)
            .run(
                test -> {
                  assertThat(
                          test.run(NewJob.of("import-media").with("dir", "in")).progress().failed())
                      .isOne();
                  assertThat(test.records("media"))
                      .extracting(media -> media.get("bytes"))
                      .containsExactly(6L, 3L);
                });
    assertThat(checkpoints).isEqualTo(4);
  }

  @Test
  void thePhotoImport() {
    CrashTest.of(
            examples("records/photo.yaml", "workflows/import-photos.yaml")
                .file("in/a.gif", "GIF89a")
                .file("in/b.txt", "text")
                .file("in/c.gif", "GIF"))
        .run(
            test -> {
              test.run(NewJob.of("import-photos").with("dir", "in"));
              assertThat(test.records("photo"))
                  .extracting(photo -> photo.get("bytes"))
                  .containsExactly(6L, 3L);
            });
  }

  @Test
  void theViewCounter() {
    int checkpoints =
        CrashTest.of(
                examples("events/page.viewed.yaml", "records/views.yaml", "rules/count-views.yaml"))
            .run(
                test -> {
                  List.of("/", "/about", "/")
                      .forEach(url -> test.emit(NewEvent.of("page.viewed").with("url", url)));
                  test.runToEnd();
                  assertThat(test.records("views"))
                      .extracting(views -> views.get("hits"))
                      .containsExactly(2L, 1L);
                });
    assertThat(checkpoints).isEqualTo(3);
  }

  @Test
  void theCourseGroups() {
    int checkpoints =
        CrashTest.of(examples("records", "rules/group-for-course.yaml", "rules/join-group.yaml"))
            .run(
                test -> {
                  Object course =
                      test.worker()
                          .records("course")
                          .save(Map.of("title", "Knots", "kind", "seminar"))
                          .get("id");
                  for (String email : List.of("ada@example.com", "bob@example.com")) {
                    test.worker()
                        .records("registration")
                        .save(Map.of("course", course, "email", email));
                  }
                  test.runToEnd();
                  assertThat(test.records("group")).hasSize(1);
                  assertThat(test.records("member")).hasSize(2);
                });
    assertThat(checkpoints).isEqualTo(5);
  }

  @Test
  void theChecksums() {
    CrashTest.of(examples("workflows/checksums.yaml").file("in/a", "a").file("in/b", "b"))
        .observe("sums", test -> test.lines("out/checksums-1.sha256"))
        .observe("left over", test -> Set.of(test.home().resolve("out").toFile().list()))
        .run(
            test ->
                assertThat(test.run(NewJob.of("checksums").with("dir", "in")).data())
                    .containsEntry("files", 2L));
  }

  @Test
  void aWholeHomeOpensAsItIs() {
    try (TestWorker test = examples().open()) {
      assertThat(test.run(NewJob.of("countdown")).state()).isEqualTo(JobState.DONE);
    }
  }
}
