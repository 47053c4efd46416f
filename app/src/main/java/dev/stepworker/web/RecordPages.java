package dev.stepworker.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FileFormat;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.RecordType;
import dev.stepworker.api.RowAction;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One record: its page, its forms and its buttons. */
public final class RecordPages {
  /** Records of one type that refer to the one shown, by this field. */
  public record Children(
      RecordType<?> type, Field field, List<Map<String, @Nullable Object>> first, boolean more) {}

  /** What a record's page shows. */
  public record Shown(
      RecordType<?> type,
      Map<String, @Nullable Object> record,
      RecordLinks links,
      List<RowAction> actions,
      List<Children> children,
      String version) {}

  /**
   * What the form shows.
   *
   * @param id 0 for a new record
   * @param theirs the record as someone else has saved it meanwhile, in the fields where the form
   *     differs
   */
  public record Editing(
      RecordType<?> type, long id, Form form, String version, Map<Field, String> theirs) {}

  private static final int CHILDREN = 10;

  private RecordPages() {}

  static void addTo(Routes routes) {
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
          request.render(200, "record-form", new Editing(type, 0, form, "", Map.of()));
        });
    routes.post("/records/{type}/new", RecordPages::create);
    routes.get("/records/{type}/{id}", RecordPages::show);
    routes.get(
        "/records/{type}/{id}/edit",
        request -> {
          RecordType<?> type = RecordsPage.type(request);
          Map<String, @Nullable Object> record = load(request, type);
          request.render(
              200,
              "record-form",
              new Editing(
                  type, request.id(), form(request, type, record), version(record), Map.of()));
        });
    routes.post("/records/{type}/{id}/edit", RecordPages::change);
    routes.post("/records/{type}/{id}/delete", RecordPages::delete);
    routes.post("/records/{type}/{id}/actions/{action}", RecordPages::act);
  }

  private static void show(Request request) {
    RecordType<?> type = RecordsPage.type(request);
    Map<String, @Nullable Object> record = load(request, type);
    List<Children> children = new ArrayList<>();
    for (RecordType<?> other : request.worker().records().list()) {
      other.fields().stream()
          .filter(
              field ->
                  other.parent().equals(Optional.of(field.name()))
                      && field.type().name().equals(type.name()))
          .forEach(
              field -> {
                try {
                  List<Map<String, @Nullable Object>> found =
                      request
                          .worker()
                          .records(other.name())
                          .find(
                              RecordFilter.all()
                                  .where(field.name(), request.id())
                                  .limit(CHILDREN + 1));
                  children.add(
                      new Children(
                          other,
                          field,
                          found.subList(0, Math.min(CHILDREN, found.size())),
                          found.size() > CHILDREN));
                } catch (BadInputException e) {
                  // The list of types says what is wrong with that one.
                }
              });
    }
    request.render(
        200,
        "record",
        new Shown(
            type,
            record,
            new RecordLinks(request),
            request.worker().records().actions(type.name()),
            children,
            version(record)));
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
        .ifPresent(
            status ->
                request.render(status, "record-form", new Editing(type, 0, form, "", Map.of())));
  }

  private static void change(Request request) {
    RecordType<?> type = RecordsPage.type(request);
    Map<String, @Nullable Object> stored;
    try {
      stored = load(request, type);
    } catch (UnavailableException e) {
      Form typed = form(request, type, Map.of()).posted();
      typed.reject(e);
      request.render(
          503,
          "record-form",
          new Editing(type, request.id(), typed, request.form("version"), Map.of()));
      return;
    } catch (HttpError e) {
      Form typed = form(request, type, Map.of()).posted();
      typed.reject(Texts.cause(e) + ". Your entries are below, and can be saved as a new one.");
      request.render(e.status(), "record-form", new Editing(type, 0, typed, "", Map.of()));
      return;
    }
    Form form = form(request, type, stored).posted();
    // Only what was changed, since a control may show a value rounded or masked.
    Map<String, @Nullable Object> values = form.values(form::isChanged);
    AtomicBoolean overtaken = new AtomicBoolean(!version(stored).equals(request.form("version")));
    OptionalInt refusal =
        form.submit(
            () ->
                overtaken.set(
                    overtaken.get()
                        || request
                            .worker()
                            .records(type.name())
                            .replace(stored, values)
                            .isEmpty()));
    if (overtaken.get()) {
      showConflict(request, type);
    } else if (refusal.isPresent()) {
      request.render(
          refusal.getAsInt(),
          "record-form",
          new Editing(type, request.id(), form, version(stored), Map.of()));
    } else {
      request.redirect(url(request, type, request.id()), "Saved.");
    }
  }

  private static void showConflict(Request request, RecordType<?> type) {
    Map<String, @Nullable Object> now = load(request, type);
    Form form = form(request, type, now).posted();
    form.reject(
        "Nothing was saved, as someone else changed this record while you were editing it. Compare"
            + " your entries with theirs, and save again to keep yours.");
    Map<Field, String> theirs = new LinkedHashMap<>();
    type.fields().stream()
        .filter(field -> form.isChanged(field.name()))
        .forEach(
            field -> theirs.put(field, request.words().value(field, now.get(field.name()), 2000)));
    request.render(409, "record-form", new Editing(type, request.id(), form, version(now), theirs));
  }

  private static void delete(Request request) {
    RecordType<?> type = RecordsPage.type(request);
    if (!version(load(request, type)).equals(request.form("version"))) {
      request.redirect(
          url(request, type, request.id()),
          "!Someone has just changed this record, so it was not deleted. Have a look first.");
      return;
    }
    try {
      request.worker().records(type.name()).delete(request.id());
      request.redirect(
          request.url("/records/" + type.name()),
          "Deleted " + type.label() + " #" + request.id() + ".");
    } catch (BadInputException e) {
      request.redirect(url(request, type, request.id()), "!" + Words.sentence(Texts.cause(e)));
    }
  }

  private static void act(Request request) {
    RecordType<?> type = RecordsPage.type(request);
    RowAction action =
        request.worker().records().actions(type.name()).stream()
            .filter(each -> each.name().equals(request.path("action")))
            .findFirst()
            .orElseThrow(() -> new HttpError(404, "there is no such action"));
    long job = request.worker().enqueue(action.job().apply(load(request, type)));
    request.redirect(request.url("/jobs/" + job), request.site().runs().drive(List.of(job)));
  }

  private static Map<String, @Nullable Object> load(Request request, RecordType<?> type) {
    return request
        .worker()
        .records(type.name())
        .load(request.id())
        .orElseThrow(
            () ->
                new HttpError(
                    404,
                    "there is no "
                        + type.label()
                        + " #"
                        + request.id()
                        + ": it may have been deleted"));
  }

  private static Form form(
      Request request, RecordType<?> type, Map<String, @Nullable Object> values) {
    return new Form(request, "field-", type.fields(), values);
  }

  private static String version(Map<String, @Nullable Object> record) {
    return UUID.nameUUIDFromBytes(Json.write(record).getBytes(UTF_8)).toString();
  }

  private static String url(Request request, RecordType<?> type, @Nullable Object id) {
    return request.url("/records/" + type.name() + "/" + id);
  }
}
