package dev.stepworker.web.record;

import static dev.stepworker.web.record.RecordPages.load;
import static dev.stepworker.web.record.RecordPages.url;

import dev.stepworker.api.Field;
import dev.stepworker.api.FileFormat;
import dev.stepworker.api.RecordType;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.web.body.HttpError;
import dev.stepworker.web.form.Form;
import dev.stepworker.web.http.Request;
import dev.stepworker.web.http.Routes;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The forms that create and edit a record. */
public final class RecordForms {
  /**
   * What the form shows.
   *
   * @param id 0 for a new record
   * @param version as {@link RecordVersion} has it
   */
  public record Editing(RecordType<?> type, long id, Form form, String version) {}

  private static final String PREFIX = "field-";

  /** How often a save is tried when others write between its reading and its writing. */
  private static final int TRIES = 10;

  private RecordForms() {}

  public static void addTo(Routes routes) {
    routes.get(
        "/records/{type}/new",
        request -> {
          RecordType<?> type = RecordsPage.type(request);
          String[] where = request.query("where").split("=", 2);
          Form form =
              form(
                  request,
                  type,
                  where.length < 2
                      ? Map.of()
                      : request
                          .worker()
                          .records()
                          .parse(type.name(), Map.of(where[0], where[1]), FileFormat.detect()));
          request.render(200, "record-form", new Editing(type, 0, form, ""));
        });
    routes.post("/records/{type}/new", RecordForms::create);
    routes.get(
        "/records/{type}/{id}/edit",
        request -> {
          RecordType<?> type = RecordsPage.type(request);
          Map<String, @Nullable Object> record = load(request, type);
          show(request, 200, type, form(request, type, record), record);
        });
    routes.post("/records/{type}/{id}/edit", RecordForms::change);
  }

  private static void create(Request request) {
    RecordType<?> type = RecordsPage.type(request);
    Form form = form(request, type, Map.of()).posted();
    Map<String, @Nullable Object> values = form.values(form::needsSending);
    form.submit(
            () ->
                request.redirect(
                    url(
                        request,
                        type,
                        request.worker().records(type.name()).save(values).get("id")),
                    "Created."))
        .ifPresent(status -> request.render(status, "record-form", new Editing(type, 0, form, "")));
  }

  private static void change(Request request) {
    RecordType<?> type = RecordsPage.type(request);
    RecordVersion version =
        new RecordVersion(request.serverContext().tokens(), request.form("version"));
    try {
      for (int i = 0; i < TRIES; i++) {
        if (saveOrRefuse(request, type, version)) {
          return;
        }
      }
      Form typed = asTyped(request, type, version);
      typed.reject("Nothing was saved, as this record keeps changing. Try again in a moment.");
      request.render(
          409, "record-form", new Editing(type, request.id(), typed, request.form("version")));
    } catch (UnavailableException e) {
      Form typed = asTyped(request, type, version);
      typed.reject(e);
      request.render(
          503, "record-form", new Editing(type, request.id(), typed, request.form("version")));
    } catch (HttpError e) {
      Form typed = asTyped(request, type, version);
      typed.reject(Texts.cause(e) + ". Your entries are below, and can be saved as a new one.");
      request.render(e.status(), "record-form", new Editing(type, 0, typed, ""));
    }
  }

  /**
   * Applies the fields that the person has edited to the record as it is stored now. Returns false
   * without answering the request if someone else changed the record during this call.
   */
  private static boolean saveOrRefuse(Request request, RecordType<?> type, RecordVersion version) {
    Map<String, @Nullable Object> stored = load(request, type);
    Form form = new Form(request, PREFIX, type.fields(), stored, version.widgets());
    for (Field field : type.fields()) {
      List<String> texts = request.form().getOrDefault(PREFIX + field.name(), List.of());
      if (version.isEdited(field.name(), texts)) {
        form.take(field.name(), texts);
      }
    }
    Map<String, @Nullable Object> values = form.values(form::isChanged);
    List<Field> clashes =
        type.fields().stream()
            .filter(field -> form.isChanged(field.name()))
            .filter(field -> !version.isStill(field.name(), stored.get(field.name())))
            .toList();
    if (!clashes.isEmpty()) {
      markClashes(request, form, clashes, stored);
      show(request, 409, type, form, stored);
      return true;
    }
    AtomicBoolean saved = new AtomicBoolean();
    OptionalInt refusal =
        form.submit(
            () ->
                saved.set(
                    request.worker().records(type.name()).replace(stored, values).isPresent()));
    if (refusal.isPresent()) {
      show(request, refusal.getAsInt(), type, form, stored);
    } else if (saved.get()) {
      request.redirect(url(request, type, request.id()), "Saved.");
    }
    return refusal.isPresent() || saved.get();
  }

  private static void markClashes(
      Request request, Form form, List<Field> clashes, Map<String, @Nullable Object> stored) {
    form.reject(
        "Nothing was saved, as someone else changed the marked "
            + (clashes.size() == 1 ? "field" : "fields")
            + " while you were editing. Save again to replace their value with yours.");
    for (Field field : clashes) {
      String theirs = request.words().value(field, stored.get(field.name()), 2000);
      form.mark(
          field.name(),
          theirs.isEmpty()
              ? "Someone else has emptied this."
              : "Someone else has saved: " + theirs);
    }
  }

  private static void show(
      Request request,
      int status,
      RecordType<?> type,
      Form form,
      Map<String, @Nullable Object> stored) {
    String version = RecordVersion.write(request.serverContext().tokens(), form, stored);
    request.render(status, "record-form", new Editing(type, request.id(), form, version));
  }

  private static Form asTyped(Request request, RecordType<?> type, RecordVersion version) {
    return new Form(request, PREFIX, type.fields(), Map.of(), version.widgets()).posted();
  }

  private static Form form(
      Request request, RecordType<?> type, Map<String, @Nullable Object> values) {
    return new Form(request, PREFIX, type.fields(), values);
  }
}
