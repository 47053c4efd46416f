package dev.stepworker.internal.sources;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.support.ProcessHome;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SourcesIT {
  @RegisterExtension final ProcessHome home = new ProcessHome();

  @Test
  void aDriverWorksOnceItsJarIsAmongThePlugins() throws Exception {
    home.write("worker.yaml", "databases: {shop: 'jdbc:h2:mem:shop'}\n");
    home.write(
        "workflows/w.yaml",
        "steps: [{name: each, for-each: {sql: 'select x from (values 1, 2, 3) t(x)', database:"
            + " shop, key: x}, run: 'echo $ITEM_X >> trace'}]");
    long id = home.enqueue("w");
    home.tick();
    assertThat(home.job(id).get("error")).asString().contains("put its jar into plugins/");
    Path jar =
        Path.of(org.h2.Driver.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    Files.copy(jar, Files.createDirectory(home.dir().resolve("plugins")).resolve("h2.jar"));
    home.call("resume", id);
    home.tick();
    assertThat(home.lines("trace")).containsExactly("1", "2", "3");
  }

  @Test
  void withNoLocaleAllNamesWorkAndOneThatIsNotUtf8IsReported() {
    home.shell(
            "cd \"$WORKER_HOME\" && mkdir in && touch in/é.txt in/日本.txt \"in/$(printf 'a\\351')\"")
        .finish();
    home.write(
        "workflows/w.yaml",
        "steps: [{name: each, for-each: {files: in}, on-error: continue, run: 'test -f \"$ITEM\";"
            + " basename \"$ITEM\" >> trace'}]");
    long id = home.enqueue("w");
    home.tick();
    assertThat(home.lines("trace")).containsExactly("é.txt", "日本.txt");
    assertThat(home.call("logs", id).out()).contains("in/a\\xE9 is not UTF-8: rename it");
  }

  @Test
  void aLoopOnSqliteLoadsNoPostgresDriver() {
    home.write("shop.db", "");
    home.write("worker.yaml", "databases: {shop: shop.db, other: 'postgres://localhost/unused'}\n");
    home.write(
        "workflows/w.yaml",
        "steps: [{name: each, for-each: {sql: 'select 1 as x', database: shop, key: x}, run:"
            + " 'true'}]");
    home.env().put("WORKER_JAVA_OPTS", "-Xlog:class+load:stdout");
    assertThat(home.call("run", "w").out())
        .contains("user.QueryPager")
        .doesNotContain("org.postgresql");
  }
}
