package dev.stepworker.internal.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.ObjectType;
import dev.stepworker.api.Property;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.value.RecordComponents;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class JavaTypesTest extends Shop {
  private record User(long id, String email, Optional<User> boss) {}

  private static final User ADA = new User(1, "ada@example.org", Optional.empty());
  private static final User BOB = new User(2, "bob@example.org", Optional.of(ADA));

  private final List<String> calls = new ArrayList<>();

  private <T> T noted(String call, T result) {
    calls.add(call);
    return result;
  }

  private ObjectType<User> users() {
    return ObjectType.of(
            "user",
            User.class,
            User::id,
            id -> noted("load " + id, Map.of("1", ADA, "2", BOB).get(id)))
        .key("email", email -> noted("by " + email, email.equals(BOB.email()) ? BOB : null))
        .property(Field.of("email", FieldType.STRING), User::email)
        .property(Field.of("boss", FieldType.reference("user")).optional(), User::boss)
        .property(
            Property.keyed(
                "custom",
                List.of(
                    Property.of(Field.of("score", FieldType.INT), user -> noted("score", 7)),
                    Property.of(
                        Field.of("since", FieldType.TIME),
                        user -> noted("since", Instant.EPOCH)))));
  }

  @Test
  void onlyWhatIsReachedLoadsAndOnlyOnce() {
    plugins.add(registry -> registry.add(users()));
    Scope bob = event("user", 2L);
    assertThat(value("event.it", bob)).isEqualTo(2L);
    assertThat(calls).isEmpty();
    assertThat(value("event.it.boss.email", bob)).isEqualTo(ADA.email());
    assertThat(value("event.it.custom.score + event.it.custom['score']", bob)).isEqualTo(14L);
    assertThat(value("has(event.it.boss) && !has(event.it.boss.boss)", bob)).isEqualTo(true);
    assertThat(calls).containsExactly("load 2", "score");
    assertThat(value("event.it.custom", bob))
        .isEqualTo(Map.of("score", 7L, "since", "1970-01-01T00:00:00Z"));
  }

  @Test
  void anAlternativeKeyFindsTheSameObject() {
    plugins.add(registry -> registry.add(users()));
    assertThat(value("event.it == 2 && event.it.boss == 1", event("user", "email:bob@example.org")))
        .isEqualTo(true);
    assertThat(calls).containsExactly("by bob@example.org");
    assertThatThrownBy(() -> value("event.it.email", event("user", "email:eve")))
        .hasMessageContaining("there is no user 'email:eve'");
  }

  @Test
  void aPluginAddsToATypeThatComesLaterOrFromAFile() {
    plugins.add(
        registry -> {
          registry.addProperty(
              "user",
              User.class,
              Property.of(
                  Field.of("loud", FieldType.STRING),
                  user -> user.email().toUpperCase(Locale.ROOT)));
          registry.addProperty(
              "order",
              Map.class,
              Property.of(Field.of("code", FieldType.STRING), row -> "O-" + row.get("id")));
        });
    plugins.add(registry -> registry.lazyType("user", () -> noted("build", users())));
    assertThat(value("event.it.code", event("order", 42L))).isEqualTo("O-42");
    assertThat(calls).isEmpty();
    assertThat(value("event.it.loud", event("user", 1L))).isEqualTo("ADA@EXAMPLE.ORG");
    assertThat(calls).containsExactly("build", "load 1");
    assertThat(problems()).isEmpty();
  }

  @Test
  void wrongNamesAndClassesInPluginsAreProblems() {
    Field owner = Field.of("owner", FieldType.reference("custmer"));
    plugins.add(
        registry -> {
          registry.add(users());
          registry.add(
              ObjectType.of("pet", String.class, name -> name, name -> name)
                  .property(owner, name -> 1));
          registry.add(EventType.named("born").field(owner));
          registry.add(Workflow.named("feed").input(owner).step(Step.script("a", "true")).build());
          registry.addProperty(
              "usr", User.class, Property.of(Field.of("a", FieldType.INT), User::id));
          registry.addProperty(
              "user", String.class, Property.of(Field.of("b", FieldType.INT), String::length));
          registry.addProperty(
              "user", User.class, Property.of(Field.of("email", FieldType.INT), User::id));
        });
    assertThat(problems())
        .filteredOn(
            problem -> problem.contains("unknown type 'custmer' (did you mean 'customer'?)"))
        .hasSize(3);
    assertThat(String.join("\n", problems()))
        .contains("did you mean 'user'", "not java.lang.String", "has that property already");
    assertThat(value("event.it.email", event("user", 1L))).isEqualTo(ADA.email());
  }

  @Test
  void objectsAreStoredAsReferences() {
    plugins.add(registry -> registry.add(users()));
    FieldType user = FieldType.reference("user");
    List<Field> fields = List.of(Field.of("boss", user), Field.of("team", FieldType.listOf(user)));
    Definitions definitions = resolver().definitions();
    assertThat(References.store(definitions, fields, RecordComponents.of(BOB)))
        .isEqualTo(Map.of("id", 2L, "email", BOB.email(), "boss", 1L));
    assertThat(References.store(definitions, fields, Map.of("team", List.of(ADA, "x"))))
        .isEqualTo(Map.of("team", List.of(1L, "x")));
    assertThat(definitions.types().nameOf(User.class)).contains("user");
    assertThat(calls).isEmpty();
  }
}
