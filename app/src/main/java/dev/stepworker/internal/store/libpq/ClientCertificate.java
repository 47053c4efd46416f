package dev.stepworker.internal.store.libpq;

import dev.stepworker.internal.value.Texts;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.util.List;
import java.util.Properties;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;

/** The certificate with which the worker proves who it is, if the server asks for one. */
final class ClientCertificate {
  private ClientCertificate() {}

  /** None if there is no certificate, which as in libpq is for the server to refuse. */
  static KeyManager[] keyManagers(Properties properties)
      throws GeneralSecurityException, IOException {
    Path certificate = certificate(properties);
    Path key = key(properties);
    if (isDisabled(properties) || !(isBundle(key) || Files.exists(certificate))) {
      return new KeyManager[0];
    }
    String password = properties.getProperty("sslpassword", "");
    KeyStore store = KeyStore.getInstance(isBundle(key) ? "PKCS12" : "JKS");
    if (isBundle(key)) {
      try {
        store.load(new ByteArrayInputStream(TlsFiles.read(key, "sslkey")), password.toCharArray());
      } catch (IOException e) {
        throw new TlsRefusal("cannot open " + key + " with sslpassword: " + Texts.cause(e));
      }
    } else {
      List<Certificate> chain = TlsFiles.certificates(certificate, "sslcert");
      PrivateKey secret = new KeyFile(key, password).keyFor(chain.get(0).getPublicKey());
      store.load(null, null);
      store.setKeyEntry("user", secret, password.toCharArray(), chain.toArray(Certificate[]::new));
    }
    KeyManagerFactory factory = KeyManagerFactory.getInstance("SunX509");
    factory.init(store, password.toCharArray());
    return factory.getKeyManagers();
  }

  /** What to add to a complaint that no valid certificate was sent. */
  static String whyNone(Properties properties) {
    Path certificate = certificate(properties);
    if (isDisabled(properties)) {
      return "; sslcertmode=disable keeps it from being sent";
    } else if (Files.exists(certificate) || isBundle(key(properties))) {
      return "; a certificate is sent only if the server asks for one from its authority";
    }
    return "; the file "
        + certificate
        + " does not exist: put it there, or name another in sslcert";
  }

  private static boolean isDisabled(Properties properties) {
    return "disable".equals(properties.getProperty("sslcertmode"));
  }

  private static Path certificate(Properties properties) {
    return TlsFiles.find(properties, "sslcert", "postgresql.crt");
  }

  /** libpq and the driver each have a default name. */
  private static Path key(Properties properties) {
    Path libpqs = TlsFiles.find(properties, "sslkey", "postgresql.key");
    Path drivers = TlsFiles.find(properties, "sslkey", "postgresql.pk8");
    return !Files.exists(libpqs) && Files.exists(drivers) ? drivers : libpqs;
  }

  /** Whether the file holds the certificate too, in the form PKCS#12. */
  private static boolean isBundle(Path key) {
    return key.toString().matches("(?i).*\\.(p12|pfx)");
  }
}
