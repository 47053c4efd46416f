package dev.stepworker.internal.store.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.support.TestPostgres;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A server whose certificate is for {@code localhost}, from the authority in {@code ca.crt}. */
class PostgresTlsTest {
  private static final String TLS =
      "select coalesce(version, 'plain') from pg_stat_ssl where pid = pg_backend_pid()";
  private static final String USER = "select current_user";
  private static final String FILES =
      """
      umask 077
      ec='-newkey ec -pkeyopt ec_paramgen_curve:prime256v1'
      for ca in ca other; do
        openssl req -x509 $ec -nodes -subj /CN=$ca -keyout $ca.key -out $ca.crt
      done
      sign() {
        openssl req $3 -nodes -subj /CN=$2 -keyout $1.key |
          openssl x509 -req -CA ca.crt -CAkey ca.key -CAcreateserial -out $1.crt
      }
      sign server localhost "$ec"
      sign ec holder "$ec"
      sign rsa holder '-newkey rsa:2048'
      openssl pkey -in rsa.key -traditional -out pkcs1.key
      openssl pkey -in ec.key -traditional -out sec1.key
      openssl pkey -in rsa.key -aes256 -passout pass:sesame -out locked.key
      openssl pkey -in rsa.key -traditional -aes128 -passout pass:sesame -out locked-aes.key
      openssl pkey -in rsa.key -traditional -des3 -passout pass:sesame -out locked-des.key
      openssl pkcs8 -topk8 -in rsa.key -nocrypt -outform der -out rsa.pk8
      openssl pkcs8 -topk8 -in rsa.key -v1 PBE-SHA1-3DES -passout pass:sesame -outform der -out locked.pk8
      openssl pkcs12 -export -in rsa.crt -inkey rsa.key -name user -passout pass:sesame -out rsa.p12
      printf '[ca]\\ndefault_ca=c\\n[c]\\ndatabase=index\\ndefault_md=sha256\\ndefault_crl_days=9\\n' >ca.cnf
      : >index
      ca='openssl ca -config ca.cnf -cert ca.crt -keyfile ca.key'
      $ca -gencrl -out empty.crl
      $ca -revoke server.crt
      $ca -gencrl -out revoked.crl
      mkdir crls
      cp revoked.crl crls/$(openssl crl -in revoked.crl -noout -hash).r0
      cat >hba <<END
      hostssl all holder 127.0.0.1/32 cert
      host all scram 127.0.0.1/32 scram-sha-256
      host all all 127.0.0.1/32 trust
      END
      """;

  @TempDir static Path files;
  private static EmbeddedPostgres server;

  @TempDir Path home;

  @BeforeAll
  static void start() throws Exception {
    Process openssl =
        new ProcessBuilder("sh", "-ec", FILES)
            .directory(files.toFile())
            .redirectErrorStream(true)
            .start();
    String output = new String(openssl.getInputStream().readAllBytes(), UTF_8);
    assertThat(openssl.waitFor()).as(output).isZero();
    server =
        TestPostgres.builder()
            .setServerConfig("ssl", "on")
            .setServerConfig("ssl_cert_file", files + "/server.crt")
            .setServerConfig("ssl_key_file", files + "/server.key")
            .setServerConfig("ssl_ca_file", files + "/ca.crt")
            .setServerConfig("hba_file", files + "/hba")
            .setServerConfig("timezone", "Asia/Tokyo")
            .start();
    TestPostgres.ask(
        url("sslmode=disable"), "create user holder; create user scram password 'sesame'");
  }

  @AfterAll
  static void stop() throws IOException {
    server.close();
  }

  /** {@code $} stands for the folder of the certificates. */
  private static String url(String parameters) {
    return "postgres://postgres@localhost:"
        + server.getPort()
        + "/postgres?"
        + parameters.replace("$", files + "/");
  }

  private PsqlComparison with(String parameters, String... variables) {
    return PsqlComparison.of(home, url(parameters), variables);
  }

  private PsqlComparison holder(String parameters) {
    return with("user=holder&sslmode=require&" + parameters);
  }

  private void install(String file, String name) throws IOException {
    Files.copy(
        files.resolve(file),
        Files.createDirectories(home.resolve(".postgresql")).resolve(name),
        StandardCopyOption.COPY_ATTRIBUTES,
        StandardCopyOption.REPLACE_EXISTING);
  }

  @Test
  void requireChecksTheAuthorityThatItIsGiven() throws Exception {
    with("sslmode=require").bothAnswer(TLS, "TLSv1.3");
    with("sslmode=require&sslrootcert=$ca.crt").bothAnswer(TLS, "TLSv1.3");
    with("sslmode=require&sslrootcert=$other.crt").bothRefuse("other.crt", "CN=ca");
    with("", "PGREQUIRESSL=1", "PGSSLROOTCERT=" + files + "/other.crt").bothRefuse("other.crt");
    with("sslmode=prefer&sslrootcert=$other.crt").bothAnswer(TLS, "plain");
    with("ssl=true").bothAnswer(TLS, "TLSv1.3");
    with("sslmode=require&sslrootcert=$typo.crt").workerRefuses("typo.crt", "does not exist");
    with("sslrootcert=system").workerRefuses("Java trusts");
  }

  @Test
  void aMissingFileDoesNotTurnEncryptionOff() throws Exception {
    with("sslrootcert=$typo.crt").bothAnswer(TLS, "TLSv1.3");
    with("sslrootcert=$ca.crt&sslcrl=$typo.crl").bothAnswer(TLS, "TLSv1.3");
  }

  @Test
  void sslTrueChecksTheNameWhereverTheAuthorityIsNamed() throws Exception {
    String otherName = "ssl=true&host=other.example&hostaddr=127.0.0.1";
    with(otherName + "&sslrootcert=$ca.crt").workerRefuses("not for the host");
    with(otherName, "PGSSLROOTCERT=" + files + "/ca.crt").workerRefuses("not for the host");
    Files.writeString(home.resolve(".pg_service.conf"), "[s]\nsslrootcert=" + files + "/ca.crt");
    with(otherName + "&service=s").workerRefuses("not for the host");
  }

  @Test
  void theDefaultAuthorityIsInTheHomeFolder() throws Exception {
    with("sslmode=verify-ca").bothRefuse(home + "/.postgresql/root.crt");
    install("other.crt", "root.crt");
    with("sslmode=require").bothRefuse("root.crt");
    install("ca.crt", "root.crt");
    with("sslmode=verify-full").bothAnswer(TLS, "TLSv1.3");
  }

  @Test
  void verifyFullChecksTheNameInHostAndConnectsToHostaddr() throws Exception {
    String checked = "sslrootcert=$ca.crt&sslmode=";
    with(checked + "verify-ca&host=127.0.0.1").bothAnswer(TLS, "TLSv1.3");
    with(checked + "verify-full&host=127.0.0.1").bothRefuse("CN=localhost", "127.0.0.1");
    with(checked + "verify-full&hostaddr=127.0.0.1").bothAnswer(TLS, "TLSv1.3");
    with(checked + "verify-ca&host=127.0.0.2", "PGHOSTADDR=127.0.0.1").bothAnswer(TLS, "TLSv1.3");
  }

  @Test
  void aRevokedCertificateIsRefused() throws Exception {
    String checked = "sslmode=verify-full&sslrootcert=$ca.crt";
    with(checked, "PGSSLCRL=" + files + "/revoked.crl").bothRefuse("revoked");
    with(checked + "&sslcrl=$empty.crl").bothAnswer(TLS, "TLSv1.3");
    with(checked + "&sslcrldir=$crls").bothRefuse("revoked");
    with(checked + "&sslcrl=$typo.crl").workerRefuses("typo.crl");
    with("sslmode=require&sslcrl=$revoked.crl").workerRefuses("sslrootcert");
    install("revoked.crl", "root.crl");
    with(checked).bothRefuse("revoked");
  }

  @Test
  void channelBindingAndTheMethodOfSigningInCanBeDemanded() throws Exception {
    String scram = "user=scram&password=sesame";
    with("", "PGCHANNELBINDING=require").bothRefuse("hannel binding");
    with(scram + "&sslmode=disable", "PGCHANNELBINDING=require").bothRefuse("hannel");
    with(scram, "PGCHANNELBINDING=require").bothAnswer(USER, "scram");
    with("", "PGREQUIREAUTH=scram-sha-256").workerRefuses("uthentication");
    with(scram, "PGREQUIREAUTH=scram-sha-256").workerAnswers(USER, "scram");
    with("", "PGGSSENCMODE=require").bothRefuse("GSS");
  }

  @Test
  void aServiceCanDemandVerification() throws Exception {
    Files.writeString(
        home.resolve(".pg_service.conf"),
        "[strict]\nsslmode=verify-full\nsslrootcert=" + files + "/other.crt\n");
    with("", "PGSERVICE=strict", "PGSSLMODE=disable").bothRefuse("other.crt");
    with("service=strict&sslrootcert=$ca.crt").bothAnswer(TLS, "TLSv1.3");
  }

  @Test
  void protocolVersionsAreHonoured() throws Exception {
    with("", "PGSSLMAXPROTOCOLVERSION=TLSv1.2").bothAnswer(TLS, "TLSv1.2");
    with("ssl_min_protocol_version=tlsv1.3&sslsni=0").bothAnswer(TLS, "TLSv1.3");
    with("ssl_min_protocol_version=TLSv1.3&ssl_max_protocol_version=TLSv1.2")
        .bothRefuse("ssl_min_protocol_version");
  }

  @Test
  void clientKeysWorkInTheFormsThatOpensslWrites() throws Exception {
    for (String key : new String[] {"pkcs1", "rsa", "locked", "locked-aes", "locked-des"}) {
      holder("sslcert=$rsa.crt&sslpassword=sesame&sslkey=$" + key + ".key")
          .bothAnswer(USER, "holder");
    }
    holder("sslcert=$ec.crt&sslkey=$sec1.key").bothAnswer(USER, "holder");
    holder("sslcert=$ec.crt&sslkey=$ec.key").bothAnswer(USER, "holder");
  }

  @Test
  void clientKeysWorkInTheFormsOfTheJdbcDriver() throws Exception {
    holder("sslcert=$rsa.crt&sslkey=$rsa.pk8").bothAnswer(USER, "holder");
    holder("sslcert=$rsa.crt&sslkey=$locked.pk8&sslpassword=sesame").workerAnswers(USER, "holder");
    holder("sslkey=$rsa.p12&sslpassword=sesame").workerAnswers(USER, "holder");
  }

  @Test
  void theDefaultClientKeyIsUsed() throws Exception {
    install("rsa.crt", "postgresql.crt");
    install("pkcs1.key", "postgresql.key");
    holder("").bothAnswer(USER, "holder");
    holder("sslcertmode=require").workerAnswers(USER, "holder");
    holder("sslcertmode=disable").workerRefuses("client certificate");
  }

  @Test
  void aClientKeyThatCannotWorkIsNamedWithTheCause() throws Exception {
    String locked = "sslcert=$rsa.crt&sslkey=$locked.key";
    holder(locked).workerRefuses("locked.key", "is encrypted", "sslpassword");
    holder(locked + "&sslpassword=wrong").bothRefuse("locked.key", "sslpassword");
    holder("sslcert=$ec.crt&sslkey=$other.key").bothRefuse("does not belong to");
    holder("sslcert=$ec.crt&sslkey=$ec.crt").bothRefuse("no private key");
    holder("sslcert=$ec.crt").bothRefuse("postgresql.key", "does not exist");
    holder("sslcert=$typo.crt").bothRefuse("typo.crt", "does not exist");
    with("sslcertmode=require").workerRefuses("sslcertmode");
  }

  @Test
  void theZoneIsThatOfTheServersSettingsWithAndWithoutTls() throws Exception {
    with("user=scram&password=sesame&sslmode=require").bothAnswer("show timezone", "Asia/Tokyo");
    with("sslmode=disable").bothAnswer("show timezone", "Asia/Tokyo");
    String jdbc = url("user=postgres&sslmode=require").replace("postgres://postgres@", "//");
    PsqlComparison.of(
            home, "jdbc:postgresql:" + jdbc + "&sslfactory=org.postgresql.ssl.NonValidatingFactory")
        .workerAnswers("show timezone", "Asia/Tokyo");
  }
}
