package dev.stepworker.web.record;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FileFormat;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.RecordType;
import dev.stepworker.api.Records;
import dev.stepworker.api.RowAction;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.web.body.HttpError;
import dev.stepworker.web.http.PageFormatter;
import dev.stepworker.web.http.Request;
import dev.stepworker.web.http.Routes;
import dev.stepworker.web.job.CachedValue;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * One type's records as a table.
 *
 * @param total empty if it is not known, as for a search with more pages
 * @param where the field and the value that the list is narrowed to, as {@code field=value}; or
 *     empty
 */
public record RecordsPage(
    RecordType<?> type,
    List<Map<String, @Nullable Object>> records,
    RecordLinks links,
    List<RowAction> actions,
    String sort,
    boolean descending,
    String where,
    long offset,
    boolean more,
    OptionalLong total) {
  public static final int SIZE = 50;
  private static final int MOST_COLUMNS = 8;

  /** A type in the list of types, with its count or else its trouble. */
  public record Entry(RecordType<?> type, long count, String trouble) {}

  public static void addTo(Routes routes) {
    Map<String, CachedValue<Long>> counts = new ConcurrentHashMap<>();
    BiFunction<Request, RecordType<?>, Long> count =
        (request, type) -> {
          Records<?> records = request.worker().records(type.name());
          return counts
              .computeIfAbsent(type.name(), name -> new CachedValue<>())
              .get(() -> records.count(RecordFilter.all()));
        };
    routes.get(
        "/records",
        request ->
            request.render(
                200,
                "types",
                request.worker().records().list().stream()
                    .map(
                        type -> {
                          try {
                            return new Entry(type, count.apply(request, type), "");
                          } catch (BadInputException e) {
                            return new Entry(type, 0, PageFormatter.sentence(Texts.cause(e)));
                          }
                        })
                    .toList()));
    routes.get("/records/{type}", request -> request.render(200, "records", of(request, count)));
  }

  static RecordType<?> type(Request request) {
    return HttpError.found(() -> request.worker().records().get(request.path("type")));
  }

  private static RecordsPage of(Request request, BiFunction<Request, RecordType<?>, Long> count) {
    RecordType<?> type = type(request);
    String sort =
        request.query("sort").isEmpty() ? type.order().orElse("id") : request.query("sort");
    boolean descending =
        request.query("sort").isEmpty()
            ? type.order().isEmpty()
            : request.query("order").equals("desc");
    String[] where = request.query("where").split("=", 2);
    long offset = request.query("offset", 0);
    RecordFilter filter =
        RecordFilter.all()
            .containing(request.query("q"))
            .orderBy(sort)
            .offset(offset)
            .limit(SIZE + 1);
    filter =
        where.length < 2
            ? filter
            : filter.values(
                request
                    .worker()
                    .records()
                    .parse(type.name(), Map.of(where[0], where[1]), FileFormat.detect()));
    List<Map<String, @Nullable Object>> found =
        request.worker().records(type.name()).find(descending ? filter.descending() : filter);
    boolean more = found.size() > SIZE;
    OptionalLong total =
        !more && (offset == 0 || !found.isEmpty())
            ? OptionalLong.of(offset + found.size())
            : where.length < 2 && filter.containing().isEmpty()
                ? OptionalLong.of(count.apply(request, type))
                : OptionalLong.empty();
    return new RecordsPage(
        type,
        more ? found.subList(0, SIZE) : found,
        new RecordLinks(request),
        request.worker().records().actions(type.name()),
        sort,
        descending,
        where.length < 2 ? "" : request.query("where"),
        offset,
        more,
        total);
  }

  /** The first fields; a record's own page has all. */
  public List<Field> columns() {
    return type.fields().subList(0, Math.min(MOST_COLUMNS, type.fields().size()));
  }

  public String sortedBy(Request r, String field) {
    return link(r, field, field.equals(sort) && !descending, 0);
  }

  public String page(Request r, long from) {
    return link(r, sort, descending, Math.max(0, from));
  }

  public @Nullable String ariaSort(String field) {
    return !field.equals(sort) ? null : descending ? "descending" : "ascending";
  }

  private String link(Request r, String field, boolean down, long from) {
    return r.url(
        "/records/" + type.name(),
        "q",
        r.query("q"),
        "where",
        where,
        "sort",
        field,
        "order",
        down ? "desc" : null,
        "offset",
        from == 0 ? null : from);
  }
}
