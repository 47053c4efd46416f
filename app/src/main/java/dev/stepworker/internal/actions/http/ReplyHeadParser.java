package dev.stepworker.internal.actions.http;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.ConnectionClosedException;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.ParseException;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.impl.io.DefaultHttpResponseParser;
import org.apache.hc.core5.http.io.HttpMessageParser;
import org.apache.hc.core5.http.io.SessionInputBuffer;
import org.apache.hc.core5.http.message.BasicHeader;
import org.apache.hc.core5.http.message.LazyLaxLineParser;
import org.apache.hc.core5.http.message.StatusLine;
import org.apache.hc.core5.util.CharArrayBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Reads a reply's status and headers. Unlike the library's parser, it forgives the slips of small
 * servers, and does not take a head that is cut off for a whole reply.
 */
final class ReplyHeadParser implements HttpMessageParser<ClassicHttpResponse> {
  static final Http1Config LIMITS =
      Http1Config.custom().setMaxLineLength(64 << 10).setMaxHeaderCount(500).build();

  private static final String NAMELESS = "";

  private final HttpMessageParser<ClassicHttpResponse> parser =
      new DefaultHttpResponseParser(LIMITS, new Lines(), null);

  @Override
  public @Nullable ClassicHttpResponse parse(SessionInputBuffer buffer, InputStream in)
      throws IOException, HttpException {
    EndAware source = new EndAware(in);
    ClassicHttpResponse head = parser.parse(buffer, source);
    if (head != null) {
      if (source.ended) {
        throw new ConnectionClosedException();
      }
      head.removeHeaders(NAMELESS);
    }
    return head;
  }

  private static final class Lines extends LazyLaxLineParser {
    /** Takes {@code HTTP/1.1 200OK}, and the {@code HTTP/2 200} that some gateways pass on. */
    @Override
    public StatusLine parseStatusLine(CharArrayBuffer line) throws ParseException {
      CharArrayBuffer mended = new CharArrayBuffer(line.length() + 3);
      mended.append(
          line.toString()
              .replaceFirst("^HTTP/2(\\.0)? ", "HTTP/1.1 ")
              .replaceFirst("^(\\S+ \\d{3})(?=[a-zA-Z])", "$1 "));
      return super.parseStatusLine(mended);
    }

    @Override
    public Header parseHeader(CharArrayBuffer line) {
      try {
        return super.parseHeader(line);
      } catch (ParseException e) {
        return new BasicHeader(NAMELESS, "");
      }
    }
  }

  private static final class EndAware extends FilterInputStream {
    private boolean ended;

    EndAware(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      int count = super.read(bytes, offset, length);
      ended |= count < 0;
      return count;
    }
  }
}
