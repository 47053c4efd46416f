package dev.stepworker.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads a new job's inputs, or an event's fields, from the command line. */
public final class Inputs {
  /** Values from {@code --data}, and those that were typed as {@code name=value}. */
  public record Values(Map<String, @Nullable Object> json, Map<String, String> texts) {}

  private Inputs() {}

  /** Reads other values in the way that a job's inputs are read. */
  public static Values values(CommandSession session, List<String> pairs, @Nullable String data) {
    NewJob job = job(session, "", pairs, data, List.of());
    return new Values(job.data(), job.texts());
  }

  /**
   * @param data a JSON object, or {@code @FILE}
   */
  public static NewJob job(
      CommandSession session,
      String workflow,
      List<String> pairs,
      @Nullable String data,
      List<String> tags) {
    NewJob job = NewJob.of(workflow);
    if (data != null) {
      String text =
          data.startsWith("@")
              ? read(session, data.substring(1), "data has a limit of 4 MiB")
              : data;
      try {
        job = job.with(Json.parseObject(text));
      } catch (BadInputException e) {
        throw new BadInputException("--data: " + e.getMessage(), e);
      }
    }
    for (String pair : pairs) {
      int equals = pair.indexOf('=');
      if (equals < 1) {
        throw new BadInputException(Texts.quote(pair) + " is not an input: write it as name=value");
      }
      String name = pair.substring(0, equals);
      if (job.texts().containsKey(name)) {
        throw new BadInputException("the input " + Texts.quote(name) + " is given twice: keep one");
      }
      job = job.withText(name, pair.substring(equals + 1));
    }
    for (String tag : tags) {
      job = job.tag(tag);
    }
    return job;
  }

  /**
   * Refuses a word that looks like a file's name, since the user has probably forgotten {@code
   * --file}.
   */
  public static void refuseFileNames(List<String> pairs) {
    for (String word : pairs) {
      if (word.matches("(?i)[^=]+\\.(csv|tsv|txt|jsonl|ndjson|xlsx?)")) {
        throw new BadInputException(
            Texts.quote(word)
                + " is not an input: to read its rows, put --file before it; or write an input as"
                + " name=value");
      }
    }
  }

  public static NewEvent event(
      CommandSession session, String name, List<String> pairs, @Nullable String data) {
    Values values = values(session, pairs, data);
    NewEvent event = NewEvent.of(name).with(values.json());
    for (Map.Entry<String, String> text : values.texts().entrySet()) {
      event = event.withText(text.getKey(), text.getValue());
    }
    return event;
  }

  /** The file, or standard input for {@code -}. */
  public static InputStream open(CommandSession session, String file) {
    try {
      // Unlike a channel's stream, this one reads pipes such as <(command) too.
      return file.equals("-")
          ? session.process().in()
          : new FileInputStream(session.path(file).toFile());
    } catch (IOException e) {
      throw new BadInputException("cannot read " + e.getMessage(), e);
    }
  }

  /** The text of a file. {@code limit} says why one is too large. */
  public static String read(CommandSession session, String file, String limit) {
    // Indentation and UTF-16 make a file larger than the data in it.
    int most = 4 * Json.MAX_DATA_BYTES;
    try (InputStream in = open(session, file)) {
      byte[] bytes = in.readNBytes(most + 1);
      if (bytes.length > most) {
        throw new BadInputException(file + " is too large: " + limit);
      }
      boolean utf16 = bytes.length > 1 && (bytes[0] & 0xFE) == 0xFE;
      String text =
          (utf16 ? StandardCharsets.UTF_16 : UTF_8)
              .newDecoder()
              .decode(ByteBuffer.wrap(bytes))
              .toString();
      return text.startsWith("\uFEFF") ? text.substring(1) : text;
    } catch (CharacterCodingException e) {
      throw new BadInputException(file + " is not UTF-8 text: save it as UTF-8", e);
    } catch (IOException e) {
      throw new BadInputException("cannot read " + file + ": " + Texts.cause(e), e);
    }
  }
}
