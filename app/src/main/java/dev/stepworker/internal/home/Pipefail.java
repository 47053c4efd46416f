package dev.stepworker.internal.home;

import java.io.File;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;

/** Whether the default shell can fail a script for a failure inside a pipe. */
final class Pipefail {
  private Pipefail() {}

  static boolean isAvailable() {
    return isAvailable("/usr/local/bin:/usr/bin:/bin:" + System.getenv("PATH"), "/bin/sh");
  }

  static boolean isAvailable(String searchPath, String sh) {
    for (String folder : searchPath.split(":", -1)) {
      if (folder.startsWith("/") && new File(folder, "bash").canExecute()) {
        return true;
      }
    }
    try {
      Process probe =
          new ProcessBuilder(sh, "-c", "set -o pipefail")
              .redirectErrorStream(true)
              .redirectOutput(Redirect.DISCARD)
              .start();
      return probe.onExit().join().exitValue() == 0;
    } catch (IOException e) {
      return false;
    }
  }
}
