package dev.stepworker.internal.engine.call;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.Action;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Condition;
import dev.stepworker.api.Data;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Job;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.ObjectType;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Plugin;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.home.Home;
import dev.stepworker.model.Problem;
import dev.stepworker.support.EngineTestBase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** References as objects, in running rules and jobs. */
public class ObjectsTest extends EngineTestBase {
  public record User(long id, String name) {}

  private static final Plugin USERS =
      registry -> {
        registry.add(
            ObjectType.of(
                    "user", User.class, User::id, id -> new User(Long.parseLong(id), "user" + id))
                .property(Field.of("name", FieldType.STRING), User::name));
        registry.add(new IsAdmin());
        registry.add(new Boss());
      };

  @BeforeEach
  void declare() {
    plugin(USERS);
    write(
        "types/admin.yaml",
        "load: {command: 'echo \"{\\\"level\\\": $REF}\"'}\nproperties: {level: int}\n");
    write("events/login.yaml", "fields: {user: user}");
  }

  private static final class IsAdmin implements Condition {
    @Override
    public String name() {
      return "is-admin";
    }

    @Override
    public List<Field> parameters() {
      return List.of(Field.of("who", FieldType.reference("user")));
    }

    @Override
    public Map<String, String> narrows() {
      return Map.of("who", "admin");
    }

    @Override
    public boolean test(Data parameters) {
      return parameters.get("who", User.class).id() > 5;
    }
  }

  private static final class Boss implements Action {
    @Override
    public String name() {
      return "boss";
    }

    @Override
    public List<Field> parameters() {
      return List.of(Field.of("of", FieldType.reference("user")));
    }

    @Override
    public Optional<FieldType> result() {
      return Optional.of(FieldType.reference("user"));
    }

    @Override
    public Outcome run(Job job, Use use) {
      use.result(new User(use.parameters().get("of", User.class).id() + 1, "boss"));
      return Outcome.done();
    }
  }

  private void login(long user) {
    worker().events().emit(NewEvent.of("login").with("user", user));
  }

  private List<String> problems() {
    return Home.open(home, null, List.of(USERS)).definitions().problems().stream()
        .map(Problem::toString)
        .toList();
  }

  @Test
  void aNarrowedTypeHoldsAfterItsConditionAndInThenOnly() {
    String rule =
        """
        on: login
        if:
          - {uses: is-admin, with: {who: "${{ event.user }}"}}
          - event.user.level > 6
        then: [{run: echo "$A" >> trace, env: {A: "level ${{ event.user.level }}"}}]
        else: [{run: echo "$A" >> trace, env: {A: "${{ event.user.name }}"}}]
        """;
    write("rules/r.yaml", rule);
    List.of(1L, 6L, 7L).forEach(this::login);
    tick();
    assertThat(lines("trace")).containsExactlyInAnyOrder("user1", "user6", "level 7");
    write("rules/r.yaml", rule.replace("user.name", "user.level"));
    assertThat(problems())
        .singleElement()
        .asString()
        .startsWith("rules/r.yaml:6:")
        .contains("type 'user' has no 'level'");
  }

  @Test
  void inputsResultsAndAwaitedEventsAreObjectsAndAreStoredAsReferences() {
    String workflow =
        """
        inputs: {user: user}
        steps:
          - {name: a, uses: boss, with: {of: "${{ data.user }}"}, save-as: boss}
          - {name: b, wait-for: {event: login, if: event.user == data.boss}, save-as: seen}
          - {name: c, uses: set, with: {names: "${{ data.user.name }} ${{ data.boss.name }} ${{ data.seen.user.name }}"}}
        """;
    write("workflows/w.yaml", workflow);
    long id = enqueue(NewJob.of("w").with("user", new User(1, "any")));
    List.of(1L, 2L).forEach(this::login);
    IntStream.range(0, 3).forEach(step -> tick());
    assertThat(job(id).data())
        .isEqualTo(
            Map.of(
                "user", 1L, "boss", 2L, "seen", Map.of("user", 2L), "names", "user1 user2 user2"));
    write(
        "workflows/w.yaml",
        "title: ${{ data.user.name }}\n" + workflow.replace("boss.name", "boss.nme"));
    assertThat(String.join("\n", problems()))
        .containsSubsequence(
            "w.yaml:1:", "title loads nothing", "w.yaml:6:", "did you mean 'name'");
  }

  @Test
  void aJavaStepGetsTheObjectOfAnInput() {
    define(
        Workflow.named("w")
            .input(Field.of("user", FieldType.reference("user")))
            .step(
                Step.instant(
                    "a",
                    job ->
                        trace.add(
                            job.data().get("user", User.class).name()
                                + job.data().get("user", Long.class)))));
    enqueue(NewJob.of("w").with("user", 3));
    tick();
    assertThat(trace).containsExactly("user33");
  }

  @Test
  void theExampleRuleReachesTheBuyersAddress() throws IOException {
    Path examples = Path.of("app/examples");
    for (String file :
        List.of(
            "types/order.yaml",
            "types/customer.yaml",
            "events/order.placed.yaml",
            "rules/thank-big-spenders.yaml",
            "shop/order-41.json",
            "shop/order-42.json",
            "shop/customer-1.json")) {
      write(file, Files.readString(examples.resolve(file)));
    }
    assertThat(Home.check(examples)).isEmpty();
    List.of(41, 42)
        .forEach(order -> worker().events().emit(NewEvent.of("order.placed").with("order", order)));
    tick();
    assertThat(log(1)).contains("Thank ada@example.org for order 42");
    assertThatThrownBy(() -> job(2)).isInstanceOf(BadInputException.class);
  }
}
