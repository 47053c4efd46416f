package dev.stepworker.web.record;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.RecordType;
import dev.stepworker.web.form.RecordChoices;
import dev.stepworker.web.http.Request;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The records that references on one page stand for, each loaded once. */
public final class RecordLinks {
  /** A record's name, and its page. */
  public record Link(String text, String url) {}

  private final Request request;
  private final Map<String, Optional<Link>> links = new HashMap<>();

  RecordLinks(Request request) {
    this.request = request;
  }

  /** Empty unless the value refers to a record that loads. */
  public Optional<Link> of(Field field, @Nullable Object value) {
    if (!field.type().isReference() || !(value instanceof Long id)) {
      return Optional.empty();
    }
    return links.computeIfAbsent(
        field.type() + " " + id,
        key -> RecordChoices.target(request, field).flatMap(type -> load(type, id)));
  }

  private Optional<Link> load(RecordType<?> type, long id) {
    try {
      return request
          .worker()
          .records(type.name())
          .load(id)
          .map(
              record ->
                  new Link(
                      RecordChoices.name(request, type, record),
                      request.url("/records/" + type.name() + "/" + id)));
    } catch (BadInputException e) {
      return Optional.empty();
    }
  }
}
