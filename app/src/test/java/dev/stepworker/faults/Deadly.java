package dev.stepworker.faults;

import dev.stepworker.api.Condition;
import dev.stepworker.api.Data;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Plugin;
import dev.stepworker.api.Registry;
import dev.stepworker.api.Schedule;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** Code that ends its worker outside any job, each part while the home has a file of its name. */
public final class Deadly implements Plugin, Condition {
  @Override
  public void register(Registry registry) {
    haltIfThereIs("halt-loading");
    registry.add((Condition) this);
    if (has("halt-title")) {
      registry.add(
          Workflow.named("titled")
              .schedule(Schedule.of("* * * * *"))
              .title(data -> haltIfThereIs("halt-title"))
              .step(Step.script("s1", "echo titled >> trace"))
              .build());
    }
  }

  @Override
  public String name() {
    return "deadly";
  }

  @Override
  public List<Field> parameters() {
    return List.of(Field.of("n", FieldType.INT));
  }

  @Override
  public boolean test(Data parameters) {
    haltIfThereIs("halt-" + parameters.getLong("n"));
    while (has("hold-" + parameters.getLong("n"))) {
      LockSupport.parkNanos(20_000_000);
    }
    return true;
  }

  private static boolean has(String file) {
    return Files.exists(Path.of(System.getenv("WORKER_HOME"), file));
  }

  private static String haltIfThereIs(String file) {
    if (has(file)) {
      Runtime.getRuntime().halt(9);
    }
    return file;
  }
}
