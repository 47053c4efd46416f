package dev.stepworker.web.body;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.ContentEncoding;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.value.WebText;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a request has sent, unpacked, to be read as text or as a form. */
public final class RequestBody {
  private static final int MOST_BYTES = Json.MAX_DATA_BYTES;

  private final byte[] bytes;
  private final String contentType;

  private RequestBody(byte[] bytes, String contentType) {
    this.bytes = bytes;
    this.contentType = contentType;
  }

  public static RequestBody read(HttpServletRequest request) {
    ContentEncoding encoding =
        ContentEncoding.of(requireNonNullElse(request.getHeader("Content-Encoding"), ""));
    if (encoding.unsupported().isPresent()) {
      throw new HttpError(
          415,
          "the request is packed as "
              + encoding.unsupported().get()
              + ": send it with gzip or deflate, or unpacked");
    }
    try {
      checkSize(request.getContentLengthLong());
      byte[] packed = request.getInputStream().readNBytes(MOST_BYTES + 1);
      checkSize(packed.length);
      byte[] bytes = encoding.unpack(packed, MOST_BYTES);
      checkSize(bytes.length);
      return new RequestBody(bytes, requireNonNullElse(request.getHeader("Content-Type"), ""));
    } catch (IOException e) {
      throw new BadInputException("the request is cut off or damaged: send it again", e);
    }
  }

  private static void checkSize(long size) {
    if (size > MOST_BYTES) {
      throw new HttpError(
          413,
          "the request is over the limit of 4 MiB: keep large values in a file, and send its path");
    }
  }

  public String text() {
    return decode("the request", bytes, contentType);
  }

  /** The body as a JSON object, which is empty if there is no body. */
  public Map<String, @Nullable Object> object() {
    String text = text();
    return text.isBlank() ? Map.of() : Json.parseWrapped(text);
  }

  /**
   * Whether the body is a form. {@code curl -d} gives JSON the content type of a form, so a body
   * that starts with a brace does not count.
   */
  public boolean isForm() {
    return isMultipart() || (hasType("form-urlencoded") && !roughText().startsWith("{"));
  }

  /** As {@link #isForm}, where the body may also be any other JSON value. */
  public boolean isFormWithValues() {
    return isMultipart() || (isForm() && roughText().matches("(?s)[^\\[\"].*=.*"));
  }

  /** All values of each name, with line feeds alone for line ends. */
  public Map<String, List<String>> form() {
    Map<String, List<String>> form = new LinkedHashMap<>();
    if (isMultipart()) {
      for (MultipartForm.Part part : MultipartForm.parse(bytes, contentType)) {
        form.computeIfAbsent(part.name(), name -> new ArrayList<>())
            .add(
                decode(
                    "the part " + Texts.quote(part.name()),
                    part.content().array(),
                    part.contentType()));
      }
    } else if (!roughText().startsWith("{")) {
      String type = contentType + charsetField();
      form.putAll(UrlEncodedForm.parse(bytes, value -> decode("the form", value, type)));
    }
    form.values().forEach(values -> values.replaceAll(value -> value.replace("\r\n", "\n")));
    return form;
  }

  /** Some senders name the charset only in the form itself. */
  private String charsetField() {
    Map<String, List<String>> raw =
        UrlEncodedForm.parse(bytes, value -> new String(value, ISO_8859_1));
    return "; charset="
        + raw.getOrDefault("_charset_", raw.getOrDefault("charset", List.of(""))).get(0);
  }

  private boolean isMultipart() {
    return hasType("multipart/form-data");
  }

  private boolean hasType(String type) {
    return contentType.toLowerCase(Locale.ROOT).contains(type);
  }

  /** Good enough to tell a form from JSON. */
  private String roughText() {
    return WebText.lenient(bytes, WebText.charset(bytes, contentType)).stripLeading();
  }

  /**
   * Decodes valid UTF-8 as UTF-8 whatever its label, since some clients label all text as
   * ISO-8859-1.
   */
  private static String decode(String what, byte[] text, String type) {
    Charset named = WebText.charset(text, type);
    // Plain letters in UTF-16 are valid UTF-8 too, with NULs between them.
    Optional<String> utf8 =
        WebText.exact(text, UTF_8).filter(read -> named.equals(UTF_8) || read.indexOf('\0') < 0);
    return utf8.or(() -> WebText.exact(text, named))
        .orElseThrow(
            () ->
                new BadInputException(
                    what
                        + " is not text in "
                        + named
                        + ": send it as UTF-8, or name its charset in Content-Type"));
  }
}
