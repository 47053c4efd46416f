package dev.stepworker.internal.sources;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sorts any number of texts by code point in bounded memory, through sorted runs in files. */
final class ExternalSorter implements AutoCloseable {
  @FunctionalInterface
  private interface Output {
    void accept(byte[] text) throws IOException;
  }

  private static final int RUN_BYTES = 2 << 20;
  private static final int OVERHEAD = 24;
  private static final int MOST_RUNS = 128;

  private final Path folder;
  private final int runBytes;
  private final List<byte[]> held = new ArrayList<>();
  private final List<Path> runs = new ArrayList<>();
  private int heldBytes;

  ExternalSorter(Path folder) {
    this(folder, RUN_BYTES);
  }

  ExternalSorter(Path folder, int runBytes) {
    this.folder = folder;
    this.runBytes = runBytes;
  }

  void add(String text) throws IOException, InterruptedException {
    // UTF-8 sorts by code point, which Java's strings do not.
    byte[] bytes = text.getBytes(UTF_8);
    held.add(bytes);
    heldBytes += bytes.length + OVERHEAD;
    if (heldBytes >= runBytes) {
      spill(runs.size() < MOST_RUNS ? List.of() : List.copyOf(runs));
    }
  }

  void drain(Consumer<String> each) throws IOException, InterruptedException {
    merge(runs, text -> each.accept(new String(text, UTF_8)));
  }

  /** Replaces what is held, and some runs, by one run. */
  private void spill(List<Path> absorbed) throws IOException, InterruptedException {
    Path run = Files.createTempFile(folder, "sorted", "");
    runs.add(run);
    try (DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(run)))) {
      merge(
          absorbed,
          text -> {
            out.writeInt(text.length);
            out.write(text);
          });
      out.writeInt(-1);
    }
    held.clear();
    heldBytes = 0;
    for (Path old : absorbed) {
      Files.delete(old);
      runs.remove(old);
    }
  }

  private void merge(List<Path> files, Output output) throws IOException, InterruptedException {
    held.sort(Arrays::compareUnsigned);
    Iterator<byte[]> memory = held.iterator();
    PriorityQueue<Head> heads =
        new PriorityQueue<>((a, b) -> Arrays.compareUnsigned(a.text, b.text));
    List<DataInputStream> open = new ArrayList<>();
    try {
      Head.offer(() -> memory.hasNext() ? memory.next() : null, heads);
      for (Path file : files) {
        DataInputStream in =
            new DataInputStream(new BufferedInputStream(Files.newInputStream(file)));
        open.add(in);
        Head.offer(
            () -> {
              int length = in.readInt();
              return length < 0 ? null : in.readNBytes(length);
            },
            heads);
      }
      for (Head head; (head = heads.poll()) != null; ) {
        Interrupts.check();
        output.accept(head.text);
        Head.offer(head.input, heads);
      }
    } finally {
      for (DataInputStream in : open) {
        in.close();
      }
    }
  }

  @Override
  public void close() throws IOException {
    for (Path run : runs) {
      Files.deleteIfExists(run);
    }
  }

  @FunctionalInterface
  private interface Input {
    byte @Nullable [] next() throws IOException;
  }

  /** The next text of one sorted input of a merge. */
  private static final class Head {
    final byte[] text;
    final Input input;

    Head(byte[] text, Input input) {
      this.text = text;
      this.input = input;
    }

    static void offer(Input input, Queue<Head> heads) throws IOException {
      byte[] text = input.next();
      if (text != null) {
        heads.add(new Head(text, input));
      }
    }
  }
}
