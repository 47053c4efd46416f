package dev.stepworker.internal.store.postgres;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.support.TestPostgres;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What libpq's keywords and variables mean, apart from those for TLS. */
class PostgresKeywordsTest {
  private static final String USER = "select current_user";

  private final String url = TestPostgres.directDatabase("");
  private final int port = URI.create(url).getPort();
  private final String name = URI.create(url).getPath().substring(1);

  @TempDir Path home;

  @AfterEach
  void drop() throws SQLException {
    TestPostgres.drop(url);
  }

  private PsqlComparison with(String location, String... variables) {
    return PsqlComparison.of(home, location, variables);
  }

  private Path write(String file, String text) throws IOException {
    return Files.setPosixFilePermissions(
        Files.writeString(home.resolve(file), text), PosixFilePermissions.fromString("rw-------"));
  }

  @Test
  void eachHostGetsItsOwnPassword() throws Exception {
    String right = TestPostgres.PASSWORD.replace(":", "\\:");
    // The server does not listen on the first address.
    String both = TestPostgres.guarded(url, "").replace("@", "@127.0.0.2:" + port + ",");
    write(".pgpass", "127.0.0.2:*:*:*:first\n127.0.0.1:*:*:*:" + right + "\n");
    with(both).bothAnswer(USER, "guarded");
    write(".pgpass", "127.0.0.2:*:*:*:" + right + "\n");
    with(both).bothRefuse("127.0.0.2", "refused", "no password");
  }

  @Test
  void theSessionHasTheDatabasesZoneUnlessTheUserNamesOne() throws Exception {
    TestPostgres.ask(url, "alter database " + name + " set timezone = 'Pacific/Kiritimati'");
    with(url).bothAnswer("show timezone", "Pacific/Kiritimati");
    with(url, "PGTZ=Asia/Tokyo").bothAnswer("show timezone", "Asia/Tokyo");
    with(url + "?options=-ctimezone%3DAsia/Dubai").bothAnswer("show timezone", "Asia/Dubai");
  }

  @Test
  void datesAreReadInTheDatabasesOrder() throws Exception {
    String month = "select extract(month from '01/02/03'::date)";
    with(url, "PGDATESTYLE=SQL, DMY").bothAnswer(month, "2");
    with(url).bothAnswer(month, "1");
    for (String style : new String[] {"iso, dmy", "german"}) {
      TestPostgres.ask(url, "alter database " + name + " set datestyle = '" + style + "'");
      with(url).bothAnswer(month, "2");
    }
  }

  @Test
  void variablesSetUpTheSession() throws Exception {
    with(url, "PGOPTIONS=-c work_mem=77kB").bothAnswer("show work_mem", "77kB");
    with(url, "PGAPPNAME=mine").bothAnswer("show application_name", "mine");
    with(url, "PGGEQO=off").bothAnswer("show geqo", "off");
    with(url + "?keepalives_idle=9&keepalives_interval=3&keepalives_count=2&replication=off")
        .bothAnswer(USER, "postgres");
  }

  @Test
  void aServiceComesAfterTheUrlAndBeforeTheVariables() throws Exception {
    String service =
        "# ours\n[a]\nport=1\n\n[b]\n  dbname=" + name + "\nuser=postgres\nport=" + port;
    Path file = write("services", service + "\napplication_name=b\n[c]\nnonsense\n");
    String named = "PGSERVICEFILE=" + file;
    String host = "postgres://127.0.0.1:" + port;
    with(host + "?service=b", named, "PGAPPNAME=env").bothAnswer("show application_name", "b");
    with(host + "?application_name=url", named, "PGSERVICE=b")
        .bothAnswer(
            "select current_database() || current_setting('application_name')", name + "url");
    with(url, named, "PGSERVICE=d").bothRefuse("'d'", file.toString());
    with(url, named, "PGSERVICE=c").bothRefuse("line 11");
    Files.move(file, home.resolve("pg_service.conf"));
    with(url, "PGSYSCONFDIR=" + home, "PGSERVICE=b").bothAnswer("show application_name", "b");
  }

  @Test
  void keywordsAndValuesAreUnderstood() throws Exception {
    String server = "host=127.0.0.1 port = " + port + "\tdbname=" + name;
    with(server + " user=guarded password='" + TestPostgres.PASSWORD + "'")
        .bothAnswer(USER, "guarded");
    with(server + " user=postgres application_name='it\\'s a \\\\' options=-c\\ geqo=off")
        .bothAnswer("show application_name", "it's a \\");
  }

  @Test
  void faultyKeywordsAreRefusedWithoutThePassword() {
    Map.of(
            "host=127.0.0.1 password=a hunter2", "name=value",
            "host=127.0.0.1 password=a hunter2=b", "unknown parameter",
            "host=127.0.0.1 password='hunter2", "quote",
            "host=127.0.0.1 sslmod=require password=hunter2", "did you mean 'sslmode'",
            "Host=127.0.0.1;Password=hunter2", "unknown parameter")
        .forEach(
            (keywords, cause) ->
                assertThatThrownBy(() -> PostgresUrl.parse(keywords, Map.of()))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContaining(cause)
                    .hasMessageNotContaining("hunter2"));
  }

  @Test
  void readOnlyIsNotTheSameAsStandby() throws Exception {
    TestPostgres.ask(url, "alter database " + name + " set default_transaction_read_only = on");
    with(url, "PGTARGETSESSIONATTRS=read-write").bothRefuse("read-only");
    with(url + "?target_session_attrs=standby").bothRefuse("primary");
    for (String kind : new String[] {"primary", "read-only", "prefer-standby"}) {
      with(url + "?target_session_attrs=" + kind).bothAnswer(USER, "postgres");
    }
  }

  @Test
  void aValueThatMeansNothingIsRefused() throws Exception {
    with(url, "PGCHANNELBINDING=required").bothRefuse("PGCHANNELBINDING", "require");
    with(url + "?connect_timeout=soon").bothRefuse("connect_timeout", "whole number");
    with(url + "?load_balance_hosts=yes").bothRefuse("load_balance_hosts", "random");
    with(url + "?hostaddr=localhost").bothRefuse("hostaddr");
    with(url + "?keepalives_idle=999999").bothRefuse("keepalives_idle");
    with(url + "?ssl=yes").bothRefuse("ssl");
  }

  @Test
  void whatTheDriverCannotDoIsRefusedByName() {
    with(url, "PGGSSDELEGATION=1").workerRefuses("PGGSSDELEGATION", "not supported");
    with(url, "PGMINPROTOCOLVERSION=3.2").workerRefuses("PGMINPROTOCOLVERSION", "not supported");
    with(url + "?replication=database").workerRefuses("replication", "not supported");
    with(url + "?oauth_issuer=x").workerRefuses("oauth_issuer", "not supported");
    with("postgres://:" + port + "/" + name, "PGREQUIREPEER=postgres")
        .workerRefuses("requirepeer", "Unix socket");
  }
}
