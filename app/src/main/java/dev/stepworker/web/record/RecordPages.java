package dev.stepworker.web.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.RecordType;
import dev.stepworker.api.RowAction;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.web.body.HttpError;
import dev.stepworker.web.http.PageFormatter;
import dev.stepworker.web.http.Request;
import dev.stepworker.web.http.Routes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One record: its page and its buttons. */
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

  private static final int CHILDREN = 10;

  private RecordPages() {}

  public static void addTo(Routes routes) {
    routes.get("/records/{type}/{id}", RecordPages::show);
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
      request.redirect(
          url(request, type, request.id()), "!" + PageFormatter.sentence(Texts.cause(e)));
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
    request.redirect(
        request.url("/jobs/" + job), request.serverContext().runs().drive(List.of(job)));
  }

  static Map<String, @Nullable Object> load(Request request, RecordType<?> type) {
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

  private static String version(Map<String, @Nullable Object> record) {
    return UUID.nameUUIDFromBytes(Json.write(record).getBytes(UTF_8)).toString();
  }

  static String url(Request request, RecordType<?> type, @Nullable Object id) {
    return request.url("/records/" + type.name() + "/" + id);
  }
}
