import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.JobState;
import dev.stepworker.testing.CrashTest;
import dev.stepworker.testing.TestWorker;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EmbedderTest {
  private static final String GREET =
      """
      steps:
        - {name: wait, sleep: 3d}
        - {name: greet, if: 1 < 2, run: echo hello > greeting}
      """;

  @Test
  void embedsTheWorker(@TempDir Path home) {
    Workflow hello =
        Workflow.named("hello").step(Step.instant("say", job -> job.log("hi"))).build();
    try (Worker worker = Worker.builder(home).plugin(registry -> registry.add(hello)).open()) {
      long id = worker.enqueue(NewJob.of("hello"));
      worker.tick();
      assertEquals(JobState.DONE, worker.job(id).state());
    }
  }

  @Test
  void usesTheKit() {
    CrashTest.of(TestWorker.builder().file("workflows/greet.yaml", GREET))
        .run(
            test -> {
              assertEquals(JobState.DONE, test.run(NewJob.of("greet")).state());
              assertEquals(List.of("hello"), test.lines("greeting"));
            });
  }

  @Test
  void getsNoneOfTheCommandsLibraries() {
    String jars = System.getProperty("java.class.path");
    assertTrue(jars.contains("sqlite-jdbc"), jars);
    for (String name : List.of("logback", "picocli", "javalin", "jetty", "jte")) {
      assertFalse(jars.contains(File.separator + name + "-"), name + " in " + jars);
    }
  }
}
