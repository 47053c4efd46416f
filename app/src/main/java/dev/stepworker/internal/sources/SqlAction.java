package dev.stepworker.internal.sources;

import dev.stepworker.api.Action;
import dev.stepworker.api.Data;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Job;
import dev.stepworker.api.Outcome;
import dev.stepworker.internal.steps.StepContext;
import dev.stepworker.internal.value.Json;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Runs SQL on one of the home's {@code databases}. */
public final class SqlAction implements Action {
  @Override
  public String name() {
    return "sql";
  }

  @Override
  public String label() {
    return "Run SQL";
  }

  @Override
  public String group() {
    return "Data";
  }

  @Override
  public String description() {
    return "Runs SQL on one of your databases, and commits it. Gives the rows, or else the number"
        + " of changed rows.";
  }

  @Override
  public List<Field> parameters() {
    return List.of(
        Field.of("database", FieldType.STRING)
            .label("Database")
            .description("A name under 'databases' in worker.yaml"),
        Field.of("sql", FieldType.STRING)
            .label("SQL")
            .description("One or more statements, with :name for each value"),
        Field.of("params", FieldType.mapOf(FieldType.JSON))
            .label("Values")
            .description("The value of each :name")
            .optional());
  }

  @Override
  public Optional<FieldType> result() {
    return Optional.of(FieldType.JSON);
  }

  @Override
  public boolean seesSecrets() {
    return true;
  }

  @Override
  public Outcome run(Job job, Use use) throws Exception {
    Data with = use.parameters();
    Object params = with.get("params");
    use.result(
        Databases.named(with.getString("database"), (StepContext) job)
            .execute(with.getString("sql"), params == null ? Map.of() : Json.object(params)));
    return Outcome.done();
  }
}
