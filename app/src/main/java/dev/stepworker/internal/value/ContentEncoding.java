package dev.stepworker.internal.value;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;

/**
 * How an HTTP body is packed. Words that name no compression are passed over, since servers put
 * {@code UTF-8} or {@code none} in this header.
 *
 * @param codings in the order in which they were applied
 */
public record ContentEncoding(List<String> codings) {
  private static final Set<String> KNOWN = Set.of("gzip", "x-gzip", "deflate");
  private static final Set<String> UNSUPPORTED = Set.of("br", "zstd", "compress", "x-compress");
  private static final int MOST_LAYERS = 5;

  public static ContentEncoding of(String header) {
    return new ContentEncoding(
        Arrays.stream(header.toLowerCase(Locale.ROOT).split("[,\\s]+"))
            .filter(coding -> KNOWN.contains(coding) || UNSUPPORTED.contains(coding))
            .toList());
  }

  /** A compression among them that cannot be unpacked. */
  public Optional<String> unsupported() {
    return codings.stream().filter(UNSUPPORTED::contains).findFirst();
  }

  /**
   * Unpacks no more than one byte past the limit, so a result that is longer than it is not whole.
   *
   * @throws IOException if the body is damaged or cut off
   */
  public byte[] unpack(byte[] body, int limit) throws IOException {
    if (codings.size() > MOST_LAYERS || unsupported().isPresent()) {
      throw new IOException("it is packed in a way that is not supported");
    }
    byte[] bytes = body;
    for (int i = codings.size() - 1; i >= 0 && bytes.length > 1 && bytes.length <= limit; i--) {
      bytes = codings.get(i).equals("deflate") ? inflate(bytes, limit) : gunzip(bytes, limit);
    }
    return bytes;
  }

  private static byte[] gunzip(byte[] bytes, int limit) throws IOException {
    if (bytes[0] != 0x1f || bytes[1] != (byte) 0x8b) {
      // A proxy has unpacked it, and left the header.
      return bytes;
    }
    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(bytes))) {
      return in.readNBytes(limit + 1);
    }
  }

  /** The standard asks for zlib's two bytes at the start, but many senders leave them out. */
  private static byte[] inflate(byte[] bytes, int limit) throws IOException {
    boolean zlib = (bytes[0] & 0x0f) == 8 && ((bytes[0] & 0xff) << 8 | (bytes[1] & 0xff)) % 31 == 0;
    Inflater inflater = new Inflater(!zlib);
    try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(bytes), inflater)) {
      return in.readNBytes(limit + 1);
    } finally {
      inflater.end();
    }
  }
}
