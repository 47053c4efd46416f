package dev.stepworker.manual;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.cli.Console;
import dev.stepworker.manual.ManualPage.Block;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Makes plugins of the manual's Java: whole files as they are, and a page's fragments in a class.
 */
final class ManualJava {
  private static final String RECORD = "(?m)^((?:public )?record .*)$";

  private static final String IMPORTS =
      """
      import dev.stepworker.*;
      import dev.stepworker.api.*;
      import dev.stepworker.model.*;
      import java.nio.file.*;
      import java.sql.Connection;
      import java.sql.SQLException;
      import java.time.*;
      import java.util.*;
      """;

  /** The reader's own application, as far as the fragments mention it. */
  private static final String APPLICATION =
      """
      abstract class Application {
        public record Customer(long id, String email, Customer referrer) {}
        public record Order(long id) {}
        static class Services {
          Customer customer(long id) { return new Customer(id, "ada@example.org", null); }
          Customer customerByEmail(String email) { return customer(1); }
          List<Order> ordersAfter(String position, int most) { return List.of(); }
          String vat(Customer customer) { return "DE1"; }
          int score(Customer customer) { return 1; }
          String current() { return "1.0"; }
        }
        static class Model { static Model load() { return new Model(); } }
        record IsSpam(Model model) implements Condition {
          public String name() { return "is-spam"; }
          public boolean test(Data with) { return false; }
        public List<Field> parameters() { return List.of(); }
        }
        Services shop = new Services(), crm = shop, deployments = shop;
        Path path;
        Job job;
        javax.sql.DataSource dataSource;
        long insertOrder(Connection connection) { return 1; }
        void send(Object person) {}
        void ship(Order order) {}
        <T> T check(T value) { return value; }
      }
      """;

  private ManualJava() {}

  /** Fragments that only register something are also run, when the plugins load. */
  static void write(List<Block> blocks, Console cli) throws IOException {
    cli.write("plugins/Application.java", IMPORTS + APPLICATION);
    Map<String, List<Block>> fragments = new TreeMap<>();
    for (Block block : blocks) {
      Optional<String> name =
          ManualPage.found("(?m)^public (?:final )?class (\\w+)", block.text()).findFirst();
      if (name.isPresent()) {
        assertThat(cli.home.resolve("plugins/" + name.get() + ".java")).doesNotExist();
        cli.write("plugins/" + name.get() + ".java", block.text());
      } else {
        fragments
            .computeIfAbsent(
                "Page_" + block.page().replaceAll("\\W", "_"), page -> new ArrayList<>())
            .add(block);
      }
    }
    for (Map.Entry<String, List<Block>> page : fragments.entrySet()) {
      cli.write("plugins/" + page.getKey() + ".java", wrap(page.getKey(), page.getValue()));
    }
  }

  private static String wrap(String name, List<Block> fragments) {
    StringBuilder members = new StringBuilder();
    StringBuilder calls = new StringBuilder();
    for (Block block : fragments) {
      String body = block.text().replaceAll(RECORD, "");
      ManualPage.found(RECORD, block.text()).forEach(line -> members.append(line).append('\n'));
      members.append("void line%d(Registry registry) {\n%s}\n".formatted(block.line(), body));
      if (body.strip().startsWith("registry.") && !body.matches("(?s).*\\b(job|worker)\\..*")) {
        calls.append("line%d(registry);".formatted(block.line()));
      }
    }
    return IMPORTS
        + "public class %s extends Application implements Plugin {\nWorker worker;\n"
            .formatted(name)
        + members
        + "public void register(Registry registry) {%s}\n}\n".formatted(calls);
  }
}
