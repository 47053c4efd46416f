package dev.stepworker.internal.records;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.RecordType;
import dev.stepworker.api.Records;
import dev.stepworker.api.Step;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.Optional;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

public class RecordClassesTest extends RecordTestBase {
  public record Part(long id, UUID code, LocalDate made, int count) {
    public Part {
      if (count < 0) {
        throw new IllegalArgumentException("the count is negative");
      }
    }
  }

  public record Link(long id, String name, long size, double ratio, Optional<String> token) {}

  private static final String CODE = "code=8a246816-0206-4f21-99eb-f0e9e920715c";

  @ParameterizedTest
  @CsvSource({
    "code=foo,'code'",
    "made=31.12.,'made'",
    "count=3000000000,'count'",
    "count=-1,negative"
  })
  void aValueThatTheClassCannotLoadIsRefused(String pair, String words) {
    plugin(registry -> registry.add(RecordType.of("part", Part.class)));
    save("part", CODE, "made=2027-01-01", "count=1");
    refused(() -> save("part", CODE, "made=2027-01-01", "count=1", pair), words);
    refused(() -> save("part", "id=1", pair), words);
    assertThat(worker().records(Part.class).find(RecordFilter.all())).hasSize(1);
  }

  @Test
  void aRowThatNoLongerFitsIsNamedAndMendedAFieldAtATime() throws SQLException {
    plugin(registry -> registry.add(RecordType.of("part", Part.class)));
    save("part", CODE, "made=2027-01-01", "count=1");
    sql("update record_part set code = 'x', made = 'y'");
    refused(() -> worker().records(Part.class).find(RecordFilter.all()), "part 1", "'code'");
    save("part", "id=1", CODE);
    refused(() -> worker().records(Part.class).load(1), "part 1", "'made'");
    save("part", "id=1", "made=2027-01-02");
    assertThat(worker().records(Part.class).load(1)).isPresent();
  }

  @Test
  void aHookChangesOnlyWhatItChanges() {
    declareLinks();
    refused(() -> save("link", "name=a", "ratio=1"), "'size' is required");
    refused(() -> save("link", "size=1", "ratio=1"), "'name' is required");
    save("link", "name= a ", "size=0", "ratio=0.12345678901234567890123");
    assertThat(values("link", "name")).containsExactly("a");
    assertThat(values("link", "ratio")).containsExactly("0.12345678901234567890123");
  }

  @Test
  void whatTheHookGaveAStepIsWhatIsStored() {
    declareLinks();
    define(
        "w",
        Step.instant(
            "a",
            job -> {
              Link saved = job.records(Link.class).save(new Link(0, "a", 1, 1, Optional.empty()));
              trace.add(saved.token().orElseThrow());
            }));
    enqueue("w");
    tick();
    assertThat(values("link", "token")).hasSize(1).isEqualTo(trace);
  }

  @Test
  void aStepCanReplaceWhatItSavedThroughAHookThatStamps() {
    declareLinks();
    define(
        "w",
        Step.instant(
            "a",
            job -> {
              Records<Link> links = job.records(Link.class);
              Link saved = links.save(new Link(0, "a", 1, 1, Optional.empty()));
              trace.add(
                  links
                      .replace(saved, new Link(0, "b", 1, 1, Optional.empty()))
                      .orElseThrow()
                      .name());
              assertThat(trace).hasSize(1);
            }));
    enqueue("w");
    tick();
    assertThat(values("link", "name")).containsExactly("b");
  }

  private void declareLinks() {
    plugin(
        registry ->
            registry.add(
                RecordType.of("link", Link.class)
                    .beforeSave(
                        link ->
                            new Link(
                                link.id(),
                                link.name().strip(),
                                link.size(),
                                link.ratio(),
                                Optional.of(UUID.randomUUID().toString())))));
  }
}
