package bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** One whole process: its wall time, and its peak resident memory by GNU time. */
record Run(double seconds, double megabytes) {
  static Run of(List<String> command, Path folder) throws IOException, InterruptedException {
    Path memory = folder.resolve("memory");
    Path output = folder.resolve("output");
    List<String> timed =
        new ArrayList<>(List.of("/usr/bin/time", "-f", "%M", "-o", memory.toString()));
    timed.addAll(command);
    ProcessBuilder builder =
        new ProcessBuilder(timed).redirectErrorStream(true).redirectOutput(output.toFile());
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    long start = System.nanoTime();
    Process process = builder.start();
    boolean ended = process.waitFor(10, TimeUnit.MINUTES);
    double seconds = (System.nanoTime() - start) / 1e9;
    if (!ended || process.exitValue() != 0) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      throw new IOException(command + " failed:\n" + Files.readString(output));
    }
    return new Run(seconds, Long.parseLong(Files.readString(memory).strip()) / 1024.0);
  }
}
