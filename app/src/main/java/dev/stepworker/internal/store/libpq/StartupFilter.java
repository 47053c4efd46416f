package dev.stepworker.internal.store.libpq;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Properties;

/**
 * Takes the JVM's time zone and the driver's date style out of a connection's first message. The
 * driver cannot be told to leave them out, and once the server has them it forgets its own, so that
 * no statement can bring those back. All later bytes pass untouched.
 */
final class StartupFilter extends OutputStream {
  /** Starts the name of each property whose setting goes into the message. */
  static final String SETTING = "stepworker.setting.";

  /** A message begins with its length, and then the protocol's version or a request's code. */
  private static final int HEAD = 8;

  private static final int PROTOCOL = 3;
  private static final int REQUEST = 1234;

  private final OutputStream out;
  private final Properties properties;
  private final ByteArrayOutputStream held = new ByteArrayOutputStream();
  private boolean passing;

  StartupFilter(OutputStream out, Properties properties) {
    this.out = out;
    this.properties = properties;
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int from, int length) throws IOException {
    // A length begins with a zero, and a TLS record does not.
    passing |= held.size() == 0 && length > 0 && bytes[from] != 0;
    (passing ? out : held).write(bytes, from, length);
  }

  @Override
  public void flush() throws IOException {
    if (held.size() > 0) {
      byte[] message = held.toByteArray();
      held.reset();
      int kind = message.length < HEAD ? 0 : ByteBuffer.wrap(message).getShort(4);
      // After a request for encryption that the server declines, the message is still to come.
      passing = kind != REQUEST;
      out.write(kind == PROTOCOL ? rewritten(message) : message);
    }
    out.flush();
  }

  private byte[] rewritten(byte[] message) {
    String[] words = new String(message, HEAD, message.length - HEAD - 1, UTF_8).split("\0", -1);
    Map<String, String> settings = new LinkedHashMap<>();
    for (int i = 0; i + 1 < words.length; i += 2) {
      settings.put(words[i], words[i + 1]);
    }
    settings.remove("TimeZone");
    settings.remove("DateStyle");
    for (String name : properties.stringPropertyNames()) {
      if (name.startsWith(SETTING)) {
        settings.put(name.substring(SETTING.length()), properties.getProperty(name));
      }
    }
    StringBuilder text = new StringBuilder();
    settings.forEach((name, value) -> text.append(name).append('\0').append(value).append('\0'));
    byte[] body = text.append('\0').toString().getBytes(UTF_8);
    return ByteBuffer.allocate(HEAD + body.length)
        .putInt(HEAD + body.length)
        .put(message, 4, 4)
        .put(body)
        .array();
  }

  @Override
  public void close() throws IOException {
    out.close();
  }
}
