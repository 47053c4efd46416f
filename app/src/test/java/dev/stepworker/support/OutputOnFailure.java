package dev.stepworker.support;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;

/**
 * Holds back what tests print, and shows it only for a test or a class that fails, with the cause.
 * It is on if the property {@code test.quiet} is true, and JUnit finds it as a service.
 *
 * <p>The worker prints from threads of its own, so output is told apart by time and not by thread.
 * A failure therefore also shows the output of tests that ran beside it.
 */
public final class OutputOnFailure implements TestExecutionListener {
  /** What was printed since each running test or class began. */
  private static final Map<TestIdentifier, ByteArrayOutputStream> HELD = new ConcurrentHashMap<>();

  /** The real standard output, or null while nothing is held back. */
  private static volatile PrintStream console;

  @Override
  public void testPlanExecutionStarted(TestPlan plan) {
    // Never undone, since a JVM runs many plans, and loggers keep the stream that they first saw.
    if (console == null && Boolean.getBoolean("test.quiet")) {
      console = System.out;
      PrintStream holder = new PrintStream(new Holder());
      System.setOut(holder);
      System.setErr(holder);
    }
  }

  @Override
  public void executionStarted(TestIdentifier test) {
    HELD.put(test, new ByteArrayOutputStream());
  }

  @Override
  public void executionFinished(TestIdentifier test, TestExecutionResult result) {
    ByteArrayOutputStream output = HELD.remove(test);
    if (console == null || result.getStatus() != TestExecutionResult.Status.FAILED) {
      return;
    }
    synchronized (HELD) {
      console.println("FAILED " + test.getUniqueId());
      result.getThrowable().ifPresent(cause -> cause.printStackTrace(console));
      if (output != null && output.size() > 0) {
        console.println("Its output:");
        console.println(output);
      }
    }
  }

  private static final class Holder extends OutputStream {
    @Override
    public void write(int value) {
      HELD.values().forEach(output -> output.write(value));
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
      HELD.values().forEach(output -> output.write(bytes, offset, length));
    }
  }
}
