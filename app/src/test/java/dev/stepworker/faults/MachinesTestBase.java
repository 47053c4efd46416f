package dev.stepworker.faults;

import dev.stepworker.internal.value.Json;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobView;
import dev.stepworker.support.ProcessHome;
import dev.stepworker.support.TestPostgres;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Two homes on one PostgreSQL database, as two machines. All scripts work in the first home. */
abstract class MachinesTestBase extends FaultTestBase {
  @RegisterExtension final ProcessHome other = new ProcessHome();

  String url;

  @BeforeEach
  void shareDatabase() {
    use(TestPostgres.freshDatabase());
    lease("60s");
  }

  void use(String database) {
    url = database;
    home.env().put("WORKER_DB", url);
    other.env().put("WORKER_DB", url);
  }

  void lease(String length) {
    settings(home, "a", length);
    settings(other, "b", length);
  }

  private void settings(ProcessHome machine, String name, String lease) {
    machine.write(
        "worker.yaml",
        Json.write(
            Map.of(
                "host",
                name,
                "lease",
                lease,
                "env",
                Map.of("ON", name, "SHARED", home.dir().toString()))));
  }

  void define(String workflow, String yaml) {
    home.write("workflows/" + workflow + ".yaml", yaml);
    other.write("workflows/" + workflow + ".yaml", yaml);
  }

  /** A script here knows its machine as {@code $ON}. */
  @Override
  void scripts(String workflow, String... scripts) {
    super.scripts(
        workflow,
        Stream.of(scripts).map(script -> "cd \"$SHARED\"; " + script).toArray(String[]::new));
    define(workflow, String.join("\n", home.lines("workflows/" + workflow + ".yaml")));
  }

  void awaitLeasesEnd() throws SQLException {
    try (Connection connection = TestPostgres.connect(url);
        PreparedStatement live =
            connection.prepareStatement(
                "select 1 from leases where expires_at >= extract(epoch from now()) * 1000")) {
      home.until(() -> !live.executeQuery().next());
    }
  }

  List<JobView> jobs(String workflow) {
    return worker().status(JobFilter.all().workflow(workflow), 100).jobs();
  }
}
