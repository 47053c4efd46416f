package dev.stepworker.internal.records;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.RecordType;
import dev.stepworker.api.Records;
import dev.stepworker.internal.value.Json;
import dev.stepworker.support.TestPostgres;
import java.sql.SQLException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

public class RecordsTest extends RecordTestBase {
  public enum Size {
    SMALL,
    LARGE
  }

  public record Box(
      long id,
      String name,
      Size size,
      Optional<Instant> sent,
      List<String> tags,
      Optional<Long> inside) {}

  private static Box box(String name) {
    return new Box(0, name, Size.SMALL, Optional.empty(), List.of(), Optional.empty());
  }

  @Test
  void everyFieldTypeComesBackAsItWentIn() throws SQLException {
    write("worker.yaml", "zone: UTC");
    type(
        "thing",
        "order: string, group: int, select: number, on: bool, at: time, takes: duration, file:"
            + " path, meta: json, tags: list<string>, sizes: map<number>");
    long id =
        save(
            "thing",
            "order=007 é😀",
            "group=9007199254740993",
            "select=1.10",
            "on=yes",
            "at=2027-03-01T09:00:00.25",
            "takes=90m",
            "file=/a/b",
            "meta={\"z\":1.10,\"a\":null}",
            "tags=a,b",
            "sizes={\"s\":0.50}");
    assertThat(Json.write(open().records("thing").load(id).orElseThrow()))
        .isEqualTo(
            "{\"id\":1,\"order\":\"007"
                + " é😀\",\"group\":9007199254740993,\"select\":1.10,\"on\":true,\"at\":\"2027-03-01T09:00:00.250Z\",\"takes\":\"1h30m\",\"file\":\"/a/b\",\"meta\":{\"z\":1.10,\"a\":null},\"tags\":[\"a\",\"b\"],\"sizes\":{\"s\":0.50}}");
    assertThat(column("select \"select\" from record_thing where \"group\" > 5"))
        .containsExactly("1.10");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "name=toolong|'name'|at most 5",
        "price=1.255|'price'|round it to 2",
        "price=-1|'price'|at least 0",
        "count=1.5|'count'|whole",
        "count=99999999999999999999|'count'|64 bits",
        "plan=gold|'plan'|not an option",
        "nmae=x|'nmae'|did you mean 'name'",
        "name=taken|'name'|taken by item 1",
        "price=1.1|'price'|taken by item 1",
        "next=7|'next'|no item 7",
        "next=x|'next'|not the id",
        "many=1,8|'many'|no item 8"
      })
  void aWrongValueIsRefusedNamingItsField(String pair, String field, String why) {
    type(
        "item",
        "name: {type: string, length: 5, unique: true}, price: {type: number, decimals: 2, min: 0,"
            + " unique: true, required: false}, count: {type: int, default: 1}, plan: {options:"
            + " [free, pro], default: free}, next: {type: item, required: false}, many: {type:"
            + " list<item>, required: false}");
    save("item", "name=taken", "price=1.10");
    refused(() -> save("item", "name=ok", pair), field, why);
    assertThat(records("item").count(RecordFilter.all())).isOne();
  }

  @Test
  void whatOneDatabaseCannotHoldIsRefusedOnBoth() {
    type("note", "key: {type: string, unique: true, required: false}, text: string");
    refused(() -> save("note", "text=a\0b"), "'text'", "NUL");
    refused(() -> save("note", "text=", "key=" + "é".repeat(1001)), "'key'", "2,000 bytes");
    refused(() -> save("note", "text=" + "x".repeat(1 << 20)), "1 MiB");
    refused(() -> save("note", "key=k"), "'text' is required");
    refused(() -> save("note", "id=4", "text=x"), "there is no note 4");
  }

  @Test
  void aChangeKeepsTheOtherFieldsAndIdsNeverComeBack() {
    type("note", "text: string, stars: {type: int, required: false}");
    long id = save("note", "text=a", "stars=3");
    save("note", "id=" + id, "text=b");
    assertThat(values("note", "stars")).containsExactly("3");
    save("note", "id=" + id, "stars=");
    assertThat(records("note").load(id).orElseThrow())
        .containsEntry("text", "b")
        .containsEntry("stars", null);
    assertThat(records("note").delete(id)).isTrue();
    assertThat(records("note").delete(id)).isFalse();
    assertThat(save("note", "text=c")).isGreaterThan(id);
  }

  @Test
  void filtersSortByMeaning() {
    write(
        "records/row.yaml",
        "order: n\nfields: {n: {type: number, required: false}, d: duration, s: string}");
    save("row", "n=10", "d=2h", "s=b_%");
    save("row", "n=9.50", "d=10m", "s=é");
    save("row", "d=1d", "s=B");
    RecordFilter all = RecordFilter.all();
    assertThat(values("row", "n")).containsExactly("", "9.50", "10");
    assertThat(values("row", "n", all.descending().offset(1).limit(1))).containsExactly("9.50");
    assertThat(values("row", "d", all.orderBy("d"))).containsExactly("10m", "2h", "1d");
    assertThat(values("row", "s", all.orderBy("s"))).containsExactly("B", "b_%", "é");
    assertThat(values("row", "s", all.where("n", 9.5))).containsExactly("é");
    assertThat(values("row", "s", all.where("n", null))).containsExactly("B");
    assertThat(values("row", "s", all.containing("b"))).containsExactly("B", "b_%");
    assertThat(values("row", "s", all.containing("%"))).containsExactly("b_%");
    assertThat(records("row").count(all.offset(2))).isOne();
    assertThat(records("row").deleteAll(all.limit(2))).isEqualTo(2);
    assertThat(values("row", "n")).containsExactly("10");
    refused(() -> records("row").find(all.orderBy("x; drop")), "no field");
  }

  @Test
  void aRecordThatOthersReferToStays() {
    type("album", "name: string");
    type("media", "album: {type: album, required: false}, also: {type: list<album>, default: []}");
    LongStream.rangeClosed(1, 12).forEach(n -> save("album", "name=a" + n));
    save("media", "album=1");
    save("media", "album=1", "also=12");
    refused(() -> records("album").delete(1), "album 1", "'album' of media 1, 2");
    refused(() -> records("album").delete(12), "'also' of media 2");
    refused(() -> records("album").deleteAll(RecordFilter.all()), "media");
    assertThat(records("album").delete(2)).isTrue();
    assertThat(records("album").count(RecordFilter.all())).isEqualTo(11);
    type("media", "also: {type: list<album>, default: []}");
    assertThat(records("album").delete(1)).as("a removed field holds nothing back").isTrue();
  }

  @Test
  void aTreeHasNoCircleAndCanGoAsAWhole() {
    write("records/folder.yaml", "parent: up\nfields: {up: {type: folder, required: false}}");
    save("folder");
    save("folder", "up=1");
    save("folder", "up=2");
    refused(() -> save("folder", "id=1", "up=3"), "'up'", "own ancestor");
    refused(() -> records("folder").delete(2), "folder 3");
    assertThat(records("folder").deleteAll(RecordFilter.all())).isEqualTo(3);
  }

  @Test
  void aRecordClassIsSavedThroughItsHook() {
    plugin(
        registry ->
            registry.add(
                RecordType.of("box", Box.class)
                    .unique("name")
                    .field(Field.of("inside", FieldType.reference("box")).optional())
                    .beforeSave(
                        box -> {
                          if (box.name().isBlank()) {
                            throw new IllegalArgumentException("a box needs a name");
                          }
                          return new Box(
                              box.id(),
                              box.name().strip(),
                              box.size(),
                              box.sent(),
                              box.tags(),
                              box.inside());
                        })));
    Records<Box> boxes = worker().records(Box.class);
    Box outer = boxes.save(box(" outer "));
    Box inner =
        new Box(
            2,
            "inner",
            Size.LARGE,
            Optional.of(Instant.parse("2027-01-01T00:00:00Z")),
            List.of("x"),
            Optional.of(outer.id()));
    boxes.save(box("inner"));
    boxes.save(inner);
    assertThat(boxes.find(RecordFilter.all()))
        .containsExactly(
            new Box(1, "outer", Size.SMALL, Optional.empty(), List.of(), Optional.empty()), inner);
    assertThat(boxes.find(RecordFilter.all().where("inside", outer).where("size", Size.LARGE)))
        .containsExactly(inner);
    refused(() -> boxes.save(box("outer  ")), "'name' is unique");
    refused(() -> save("box", "name= ", "size=SMALL", "tags=a"), "a box needs a name");
    assertThat(boxes.replace(inner, box("renamed"))).map(Box::id).contains(2L);
    assertThat(boxes.replace(inner, box("too late"))).isEmpty();
    assertThat(values("box", "name")).containsExactly("outer", "renamed");
  }

  @Test
  void rulesSeeARecordAsItWasAndItsReferencesAsTheyAre() {
    type("album", "name: string");
    type("media", "title: string, album: album");
    write(
        "rules/r.yaml",
        """
        on: [media.created, media.updated, media.deleted]
        then:
          - run: echo "$WORKER_EVENT $SEEN" >> seen
            env: {SEEN: "${{ has(event.previous) ? event.previous.title : '-' }} ${{ event.record.title }} ${{ event.record.album.name }}"}
        """);
    save("album", "name=old");
    save("media", "title=a", "album=1");
    save("media", "id=1", "title=b");
    save("media", "id=1", "title=b");
    records("media").delete(1);
    save("album", "id=1", "name=new");
    tick();
    assertThat(lines("seen"))
        .containsExactlyInAnyOrder(
            "media.created - a new", "media.updated a b new", "media.deleted - b new");
  }

  @Test
  void aRecordTypeIsATypeForInputs() {
    type("album", "name: string");
    write(
        "workflows/w.yaml",
        "inputs: {album: album}\n"
            + "steps: [{name: a, uses: log, with: {message: 'is ${{ data.album.name }}'}}]");
    long id = enqueue(NewJob.of("w").with("album", save("album", "name=Summer")));
    tick();
    assertThat(log(id)).contains("is Summer");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "records/a.yaml|fields: {id: int}|has an id by itself",
        "records/a.yaml|fields: {xmin: int}|PostgreSQL",
        "records/a.yaml|fields: {a: int, A: int}|could not tell",
        "records/a.yaml|fields: {a: {type: json, unique: true}}|cannot be unique",
        "records/a.yaml|fields: {a: {type: int, length: 3}}|length is for type string",
        "records/a.yaml|fields: {a: {type: int, min: 3, default: 1}}|at least 3",
        "records/a.yaml|{fields: {a: int}, order: b}|no field 'b'",
        "records/a.yaml|{fields: {a: int}, parent: a}|must refer to a record",
        "records/a.yaml|label: A|0 fields",
        "records/A.yaml|fields: {a: int}|rename the file",
        "records/a.yaml|fields: {a: albun}|did you mean 'album'",
        "types/album.yaml|load: {command: cat}|comes with a record type",
        "events/album.created.yaml|label: x|comes with a record type",
        "rules/r.yaml|{on: album.created, if: event.record.nam == 'x', then: [{run: 'true'}]}|nam",
        "workflows/w.yaml|steps: [{name: a, uses: record.save, with: {type: albun}}]|did you mean"
            + " 'album'",
        "workflows/w.yaml|steps: [{name: a, uses: record.save, with: {type: album, values: {nmae:"
            + " x}}}]|no field 'nmae'",
        "workflows/w.yaml|steps: [{name: a, uses: record.delete, with: {type: album}}]|'id' or"
            + " 'match'",
        "workflows/w.yaml|steps: [{name: a, uses: record.increment, with: {type: album, id: 1,"
            + " field: name}}]|cannot be incremented",
        "workflows/w.yaml|steps: [{name: a, run: 'true', for-each: {records: album, where: {x:"
            + " 1}}}]|no field 'x'"
      })
  void checkNamesAMistakeOnce(String file, String yaml, String words) {
    type("album", "name: string");
    write(file, yaml);
    assertThat(worker().check())
        .singleElement()
        .asString()
        .startsWith(file + ":1:")
        .contains(words);
  }

  @Test
  @Tag("one-database")
  void recordsMoveToPostgres() {
    type("row", "n: {type: number, unique: true}, on: bool, at: time, meta: json");
    save("row", "n=1.10", "on=true", "at=2027-03-01T09:00:00Z", "meta=[1]");
    records("row").delete(save("row", "n=2", "on=false", "at=2027-03-01", "meta=1"));
    List<Map<String, Object>> before = records("row").find(RecordFilter.all());
    String url = TestPostgres.freshDatabase();
    worker().moveTo(url);
    try (Worker moved = builder().database(url).open()) {
      assertThat(moved.records("row").find(RecordFilter.all())).isEqualTo(before);
      Map<String, Object> copy = new HashMap<>(before.get(0));
      copy.remove("id");
      refused(() -> moved.records("row").save(copy), "unique");
      copy.put("n", 3);
      assertThat(moved.records("row").save(copy)).containsEntry("id", 3L);
    }
  }
}
