package dev.stepworker.internal.actions.network;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.steps.StepContext;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertPathBuilderException;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/**
 * Whose certificates a step trusts: those that Java does, and those in a file that a variable
 * names.
 *
 * @param file null for Java's alone
 */
public record TrustedAuthorities(String variable, @Nullable Path file) {
  static final TrustedAuthorities JAVA_ONLY = new TrustedAuthorities("", null);

  public static TrustedAuthorities of(StepContext context) {
    return of(context::variable, context::dir);
  }

  /** A relative path in a variable starts at {@code dir}. */
  public static TrustedAuthorities of(
      Function<String, Optional<String>> variables, Supplier<Path> dir) {
    for (String name : List.of("CURL_CA_BUNDLE", "SSL_CERT_FILE")) {
      Optional<Path> file = variables.apply(name).filter(text -> !text.isBlank()).map(Path::of);
      if (file.isPresent()) {
        return new TrustedAuthorities(
            name, file.get().isAbsolute() ? file.get() : dir.get().resolve(file.get()));
      }
    }
    return JAVA_ONLY;
  }

  /** What to do, if the error is that no trusted authority has signed the certificate. */
  public static Optional<String> advice(Throwable error) {
    for (Throwable cause = error; cause != null; cause = cause.getCause()) {
      if (cause instanceof CertPathBuilderException) {
        return Optional.of(
            "the certificate is not signed by an authority that is trusted here: put the"
                + " authority's PEM file in SSL_CERT_FILE, under 'env' in worker.yaml");
      }
    }
    return Optional.empty();
  }

  public SSLContext context() {
    try {
      if (file == null) {
        return SSLContext.getDefault();
      }
      List<Certificate> all = read(file);
      all.addAll(
          List.of(((X509TrustManager) trusting(null).getTrustManagers()[0]).getAcceptedIssuers()));
      KeyStore store = KeyStore.getInstance("PKCS12");
      store.load(null, null);
      for (int i = 0; i < all.size(); i++) {
        store.setCertificateEntry(String.valueOf(i), all.get(i));
      }
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(javasClientKeys(), trusting(store).getTrustManagers(), null);
      return context;
    } catch (GeneralSecurityException | IOException e) {
      throw new BadInputException(
          "Java's key store or trust store cannot be read ("
              + Texts.cause(e)
              + "): check the -Djavax.net.ssl options",
          e);
    }
  }

  private List<Certificate> read(Path pem) {
    try (InputStream in = Files.newInputStream(pem)) {
      List<Certificate> found =
          new ArrayList<>(CertificateFactory.getInstance("X.509").generateCertificates(in));
      if (found.isEmpty()) {
        throw new CertificateException("it is empty");
      }
      return found;
    } catch (CertificateException | IOException e) {
      throw new BadInputException(
          variable
              + " names "
              + pem
              + ", from which no certificate can be read ("
              + Texts.cause(e)
              + "): give it a PEM file",
          e);
    }
  }

  private static TrustManagerFactory trusting(@Nullable KeyStore store)
      throws GeneralSecurityException {
    TrustManagerFactory factory =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    factory.init(store);
    return factory;
  }

  /** Only Java's default context reads these properties itself. */
  private static KeyManager[] javasClientKeys() throws GeneralSecurityException, IOException {
    String path = System.getProperty("javax.net.ssl.keyStore", "");
    if (path.isEmpty()) {
      return new KeyManager[0];
    }
    char[] password = System.getProperty("javax.net.ssl.keyStorePassword", "").toCharArray();
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(KeyStore.getInstance(Path.of(path).toFile(), password), password);
    return keys.getKeyManagers();
  }
}
