package dev.stepworker.web.body;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.MultiPart;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.util.BufferUtil;
import org.jspecify.annotations.Nullable;

/** Splits a {@code multipart/form-data} body, in memory. */
final class MultipartForm extends MultiPart.AbstractPartsListener {
  record Part(String name, String contentType, ByteBuffer content) {}

  private final List<Part> parts = new ArrayList<>();
  private final ByteArrayOutputStream content = new ByteArrayOutputStream();
  private boolean complete;
  private boolean failed;

  private MultipartForm() {}

  static List<Part> parse(byte[] body, String contentType) {
    String boundary = MultiPart.extractBoundary(contentType);
    MultipartForm form = new MultipartForm();
    if (boundary != null) {
      new MultiPart.Parser(boundary, form).parse(Content.Chunk.from(ByteBuffer.wrap(body), true));
    }
    if (!form.complete || form.failed) {
      throw new BadInputException(
          "the multipart form is cut off, lacks its boundary or a part's name, or has over 1,000"
              + " parts: correct it, or send JSON");
    }
    return form.parts;
  }

  @Override
  public void onPartContent(Content.Chunk chunk) {
    content.writeBytes(BufferUtil.toArray(chunk.getByteBuffer()));
  }

  @Override
  public void onPart(@Nullable String name, @Nullable String fileName, HttpFields headers) {
    if (name == null) {
      failed = true;
    } else {
      parts.add(
          new Part(
              name,
              requireNonNullElse(headers.get("Content-Type"), ""),
              ByteBuffer.wrap(content.toByteArray())));
    }
    content.reset();
  }

  @Override
  public void onComplete() {
    complete = true;
  }

  @Override
  public void onFailure(Throwable failure) {
    failed = true;
  }
}
