package dev.stepworker.internal.home.catalog;

import dev.stepworker.internal.home.load.FolderSnapshot;
import java.nio.file.Path;

/** A home's folders of YAML definitions, as they were listed at one moment. */
public record Folders(
    FolderSnapshot workflows,
    FolderSnapshot events,
    FolderSnapshot rules,
    FolderSnapshot types,
    FolderSnapshot records) {
  public static Folders of(Path home) {
    return new Folders(
        list(home, "workflows"),
        list(home, "events"),
        list(home, "rules"),
        list(home, "types"),
        list(home, "records"));
  }

  String stamp() {
    return String.join(
        "\n", workflows.stamp(), events.stamp(), rules.stamp(), types.stamp(), records.stamp());
  }

  private static FolderSnapshot list(Path home, String folder) {
    return FolderSnapshot.of(home, folder, ".yaml", ".yml");
  }
}
