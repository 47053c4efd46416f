package dev.stepworker.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.web.rule.ShopHome;
import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("one-database")
class OutageTest extends PageTestBase {
  @Override
  protected boolean usesPostgres() {
    return true;
  }

  @Test
  void aRecordsFormKeepsItsValuesAndAnEmbedLinkGivesNoDetails() throws SQLException {
    ShopHome.FILES.forEach(this::write);
    define("w", traced("a"));
    enqueue("w");
    worker().records("customer").save(Map.of("email", "old@example.com"));
    String version = "version=" + get("/records/customer/1/edit").hidden("version");
    String link =
        api("GET", "/api/jobs/1/embed", "").json().get("url").toString().replace(root(), "");

    allowConnections(false);
    Reply kept =
        post("/records/customer/1/edit", version, "field-email=new@example.com", "field-visits=0");
    assertThat(kept.status()).isEqualTo(503);
    assertThat(kept.body()).contains("value=\"new@example.com\"", "The database is not answering");
    Reply embedded = send("GET", link, "");
    assertThat(embedded.status()).isEqualTo(503);
    assertThat(embedded.body())
        .contains("not answering")
        .doesNotContain(databaseUrl().replaceFirst(".*/(\\w+).*", "$1"));

    allowConnections(true);
    assertThat(
            post(
                    "/records/customer/1/edit",
                    "version=" + kept.hidden("version"),
                    "field-email=new@example.com",
                    "field-visits=0")
                .status())
        .isEqualTo(303);
  }
}
