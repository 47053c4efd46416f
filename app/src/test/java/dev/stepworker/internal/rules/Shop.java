package dev.stepworker.internal.rules;

import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Plugin;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.home.Home;
import dev.stepworker.internal.steps.Script;
import dev.stepworker.internal.value.FieldTypes;
import dev.stepworker.model.Problem;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A home with a shop in SQLite, and types for it. */
abstract class Shop {
  final List<Plugin> plugins = new ArrayList<>();
  private final List<ReferenceResolver> resolvers = new ArrayList<>();

  @TempDir Path dir;

  @BeforeEach
  void stock() throws SQLException {
    write("worker.yaml", "databases: {shop: shop.db}\nzone: Europe/Berlin\n");
    write(
        "types/customer.yaml",
        """
        load: {database: shop, sql: "select * from customers where id = :ref"}
        properties:
          email: string
          vip: bool
          note: {type: string, required: false}
          orders:
            type: list<order>
            load: {database: shop, sql: "select id from orders where customer_id = :ref order by id"}
        """);
    write(
        "types/order.yaml",
        """
        load: {database: shop, sql: "select * from orders where id = :ref"}
        properties:
          id: int
          total: number
          placed: time
          meta: json
          customer: {type: customer, from: customer_id}
          rank: {type: int, load: {database: shop, sql: "select count(*) from orders where id <= :ref"}}
        """);
    write(
        "events/order.placed.yaml",
        "fields: {order: order, coupon: {type: string, required: false}}");
    sql(
        "create table customers(id integer primary key, email text, vip integer, note text)",
        "create table orders(id integer primary key, total real, placed text, meta text,"
            + " customer_id integer)",
        "insert into customers values (1, 'ada@example.org', 1, null)",
        "insert into orders values (41, 20, '2027-01-01 10:00:00', null, 1), (42, 120.5,"
            + " '2027-01-02T10:00:00Z', '{\"gift\": true}', 1)");
  }

  @AfterEach
  void closeResolvers() {
    resolvers.forEach(ReferenceResolver::close);
  }

  void sql(String... statements) throws SQLException {
    try (Connection connection =
            DriverManager.getConnection("jdbc:sqlite:" + dir.resolve("shop.db"));
        Statement statement = connection.createStatement()) {
      for (String each : statements) {
        statement.execute(each);
      }
    }
  }

  void write(String name, String text) {
    try {
      Files.createDirectories(dir.resolve(name).getParent());
      Files.writeString(dir.resolve(name), text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  ReferenceResolver resolver() {
    Home home = Home.open(dir, null, plugins);
    ReferenceResolver resolver =
        new ReferenceResolver(
            home.definitions(),
            home.settings(),
            dir,
            Map.of("PATH", Script.STANDARD_PATH),
            () -> dir.resolve("scratch"),
            (type, id) -> Optional.empty());
    resolvers.add(resolver);
    return resolver;
  }

  /** An event whose field {@code it} is that reference. */
  Scope event(String type, Object reference) {
    Map<String, Object> view =
        resolver()
            .withObjects(
                List.of(Field.of("it", FieldTypes.parse(type, FieldType::reference))),
                Map.of("it", reference));
    return name -> name.equals("event") ? view : null;
  }

  static Object value(String cel, Scope scope) {
    return Templates.expand("${{ " + cel + " }}", scope);
  }

  List<String> problems() {
    return Home.open(dir, null, plugins).definitions().allProblems().stream()
        .map(Problem::toString)
        .toList();
  }
}
