package dev.stepworker.internal.home;

import java.nio.file.Path;

/** A home's folders of YAML definitions, as they were listed at one moment. */
record Folders(
    FolderSnapshot workflows,
    FolderSnapshot events,
    FolderSnapshot rules,
    FolderSnapshot types,
    FolderSnapshot records) {
  static Folders of(Path home) {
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
