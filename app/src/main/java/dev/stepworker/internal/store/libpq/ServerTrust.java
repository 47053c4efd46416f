package dev.stepworker.internal.store.libpq;

import dev.stepworker.internal.value.Texts;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CRL;
import java.security.cert.CRLException;
import java.security.cert.CertStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.CollectionCertStoreParameters;
import java.security.cert.PKIXBuilderParameters;
import java.security.cert.TrustAnchor;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.stream.Stream;
import javax.net.ssl.CertPathTrustManagerParameters;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.postgresql.ssl.NonValidatingFactory;

/**
 * Checks who signed the server's certificate. As in libpq, that happens in every {@code sslmode}
 * once there is a file of authorities. The driver checks the server's name.
 */
final class ServerTrust implements X509TrustManager {
  private final X509TrustManager checker;
  private final String authorities;

  private ServerTrust(TrustManagerFactory factory, String authorities) {
    this.checker = (X509TrustManager) factory.getTrustManagers()[0];
    this.authorities = authorities;
  }

  static X509TrustManager of(Properties properties) throws GeneralSecurityException {
    TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
    if (TlsFiles.SYSTEM.equals(properties.getProperty("sslrootcert"))) {
      if (properties.containsKey("sslcrl") || properties.containsKey("sslcrldir")) {
        throw new TlsRefusal("sslcrl and sslcrldir need a file in sslrootcert, and not 'system'");
      }
      factory.init((KeyStore) null);
      return new ServerTrust(factory, "the authorities that Java trusts");
    }
    Path file = TlsFiles.find(properties, "sslrootcert", "root.crt");
    boolean demanded =
        properties.getProperty("sslmode").startsWith("verify")
            || Stream.of("sslrootcert", "sslcrl", "sslcrldir")
                .anyMatch(keyword -> mustExist(properties, keyword));
    if (!demanded && !Files.exists(file)) {
      return new NonValidatingFactory.NonValidatingTM();
    }
    Set<TrustAnchor> anchors = new HashSet<>();
    for (Certificate each : TlsFiles.certificates(file, "sslrootcert")) {
      anchors.add(new TrustAnchor((X509Certificate) each, null));
    }
    PKIXBuilderParameters rules = new PKIXBuilderParameters(anchors, null);
    List<CRL> revoked = revocationLists(properties);
    rules.setRevocationEnabled(
        !revoked.isEmpty()
            || mustExist(properties, "sslcrl")
            || mustExist(properties, "sslcrldir"));
    rules.addCertStore(
        CertStore.getInstance("Collection", new CollectionCertStoreParameters(revoked)));
    factory.init(new CertPathTrustManagerParameters(rules));
    return new ServerTrust(factory, file.toString());
  }

  /**
   * libpq passes over a named file that is missing, so a typing error turns the check off. That is
   * refused here, except where TLS is optional: there a refusal would turn encryption off too.
   */
  private static boolean mustExist(Properties properties, String keyword) {
    return properties.containsKey(keyword)
        && !List.of("allow", "prefer").contains(properties.getProperty("sslmode"));
  }

  private static List<CRL> revocationLists(Properties properties) throws CertificateException {
    List<Path> files = new ArrayList<>();
    String folder = properties.getProperty("sslcrldir");
    if (folder != null
        && (mustExist(properties, "sslcrldir")
            || Files.exists(ConnectionParameters.path(folder)))) {
      try (Stream<Path> all = Files.list(ConnectionParameters.path(folder))) {
        // The names that openssl rehash gives.
        all.filter(each -> each.toString().matches(".*\\.r\\d+")).forEach(files::add);
      } catch (IOException e) {
        throw new TlsRefusal("cannot read the sslcrldir folder " + Texts.cause(e));
      }
    }
    Path single = TlsFiles.find(properties, "sslcrl", "root.crl");
    boolean wanted = properties.containsKey("sslcrl") || folder == null;
    if (mustExist(properties, "sslcrl") || (wanted && Files.exists(single))) {
      files.add(single);
    }
    List<CRL> lists = new ArrayList<>();
    for (Path file : files) {
      byte[] content = TlsFiles.blocks(TlsFiles.read(file, "sslcrl"), "X509 CRL");
      try {
        lists.addAll(
            CertificateFactory.getInstance("X.509")
                .generateCRLs(new ByteArrayInputStream(content)));
      } catch (CRLException e) {
        throw new TlsRefusal("the file " + file + " is no revocation list: " + Texts.cause(e));
      }
    }
    return lists;
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
    try {
      checker.checkServerTrusted(chain, type);
      // Java leaves this out for a certificate that is itself among the authorities.
      chain[0].checkValidity();
    } catch (CertificateException e) {
      Throwable cause = e.getCause() == null ? e : e.getCause();
      throw new TlsRefusal(
          "the server's certificate, issued by "
              + Texts.line(chain[0].getIssuerX500Principal().getName(), 100)
              + " and valid until "
              + chain[0].getNotAfter().toInstant()
              + ", fails the check against "
              + authorities
              + ": "
              + Texts.line(String.valueOf(cause.getMessage()), 200));
    }
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
    checker.checkClientTrusted(chain, type);
  }

  @Override
  public X509Certificate[] getAcceptedIssuers() {
    return checker.getAcceptedIssuers();
  }
}
