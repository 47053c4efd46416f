package dev.stepworker.internal.datafile;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Map.entry;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.channels.ReadableByteChannel;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Decides a file's encoding from all of its bytes. */
record EncodingDetector(Path file, String name) {
  private static final int BLOCK = 1 << 16;
  private static final Charset WESTERN = Charset.forName("windows-1252");
  private static final List<Charset> UNICODE =
      List.of(Charset.forName("UTF-32LE"), Charset.forName("UTF-32BE"), UTF_16LE, UTF_16BE, UTF_8);
  private static final Map<String, String> NOT_TEXT =
      Map.ofEntries(
          entry(
              "PK\003\004",
              "a spreadsheet (.xlsx, .ods) or a zip archive: save the sheet as CSV, or unpack it"),
          entry("PK\005\006", "an empty zip archive: name a file of data"),
          entry("\320\317\021\340", "an Excel workbook (.xls): save the sheet as CSV"),
          entry("\037\213", "a gzip archive: unpack it"),
          entry("BZh91AY&SY", "a bzip2 archive: unpack it"),
          entry("\3757zXZ\0", "an xz archive: unpack it"),
          entry("(\265/\375", "a Zstandard archive: unpack it"),
          entry("7z\274\257'\034", "a 7z archive: unpack it"),
          entry("PAR1\025", "a Parquet file: export the data as CSV"),
          entry("%PDF-", "a PDF document: export the data as CSV"),
          entry("SQLite format 3\0", "a SQLite database: export the data as CSV"));

  /** Told of each character and its line. */
  private interface Watcher {
    void see(char c, long line);
  }

  /** The first place that is no text: a zero, or bytes that the encoding does not have. */
  private record Fault(long line, boolean zero) {}

  Charset decide(Optional<Charset> given) throws IOException {
    byte[] head;
    try (InputStream in = Files.newInputStream(file)) {
      head = in.readNBytes(BLOCK);
    }
    String start = new String(head, ISO_8859_1);
    NOT_TEXT.forEach(
        (magic, what) -> {
          if (start.startsWith(magic)) {
            throw new BadInputException(name + ": this is not text, but " + what);
          }
        });
    for (Charset charset : UNICODE) {
      if (start.startsWith(new String("\uFEFF".getBytes(charset), ISO_8859_1))) {
        return checked(charset, "though its byte-order mark says so: save the file again as UTF-8");
      }
    }
    Optional<Charset> wide = UNICODE.stream().filter(each -> isWide(head, each)).findFirst();
    // "utf-16" does not say which byte comes first.
    Optional<Charset> known =
        given.filter(each -> !each.equals(UTF_16) || wide.isEmpty()).or(() -> wide);
    if (known.isPresent()) {
      return checked(known.get(), "so set encoding to the one that the file was saved in");
    }
    Fault fault = scan(UTF_8, (c, line) -> {});
    if (fault == null) {
      return UTF_8;
    }
    fault = fault.zero() || start.indexOf(0) >= 0 ? new Fault(fault.line(), true) : western();
    if (fault == null) {
      return WESTERN;
    }
    throw fault.zero() ? binary(fault) : unknown(fault.line(), "a byte here is in neither");
  }

  private @Nullable Fault western() throws IOException {
    WesternTextCheck text = new WesternTextCheck();
    Fault fault = scan(WESTERN, text::see);
    WesternTextCheck.SuspectWord suspectWord = text.suspectWord();
    if (suspectWord != null && (fault == null || !fault.zero())) {
      throw unknown(suspectWord.line(), "it would read " + Texts.quote(suspectWord.word()));
    }
    return fault;
  }

  /** Without a byte-order mark, UTF-16 and UTF-32 show by the zeros in their ASCII characters. */
  private static boolean isWide(byte[] head, Charset charset) {
    if (charset.equals(UTF_8)) {
      return false;
    }
    String text = new String(head, charset);
    long ascii = text.chars().filter(c -> c > 0 && c < 0x80).count();
    long lineFeeds = text.chars().filter(c -> c == '\n').count();
    long lineFeedBytes = IntStream.range(0, head.length).filter(i -> head[i] == '\n').count();
    return ascii * 5 > text.length()
        && text.indexOf(0) < 0
        && (lineFeedBytes == 0 || lineFeeds * 2 > lineFeedBytes);
  }

  private Charset checked(Charset charset, String advice) throws IOException {
    Fault fault = scan(charset, (c, line) -> {});
    if (fault == null) {
      return charset;
    }
    throw fault.zero()
        ? binary(fault)
        : new BadInputException(
            name + ":" + fault.line() + ": this is not " + charset + " text, " + advice);
  }

  private @Nullable Fault scan(Charset charset, Watcher watcher) throws IOException {
    CharsetDecoder decoder = charset.newDecoder();
    ByteBuffer bytes = ByteBuffer.allocate(BLOCK);
    CharBuffer chars = CharBuffer.allocate(2 * BLOCK);
    long line = 1;
    char previous = 0;
    try (ReadableByteChannel in = Files.newByteChannel(file)) {
      for (boolean end = false; !end; ) {
        end = in.read(bytes) < 0;
        CoderResult result = decoder.decode(bytes.flip(), chars.clear(), end);
        bytes.compact();
        for (int i = 0; i < chars.position(); i++) {
          char c = chars.get(i);
          if (c == 0) {
            return new Fault(line, true);
          }
          watcher.see(c, line);
          line += c == '\r' || (c == '\n' && previous != '\r') ? 1 : 0;
          previous = c;
        }
        if (result.isError()) {
          return new Fault(line, false);
        }
      }
    }
    return null;
  }

  private BadInputException binary(Fault fault) {
    return new BadInputException(
        name
            + ":"
            + fault.line()
            + ": this is binary data, not text (the file has a zero byte): save it as UTF-8 text,"
            + " or set encoding if it is UTF-16");
  }

  private BadInputException unknown(long line, String why) {
    return new BadInputException(
        name
            + ":"
            + line
            + ": the file is not UTF-8, and does not look like windows-1252 ("
            + why
            + "): save all of it as UTF-8, or set encoding, such as windows-1252 (Western),"
            + " windows-1250 (Central European), windows-1251 (Cyrillic), shift_jis or macroman");
  }
}
