package dev.stepworker.internal.actions.network;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/**
 * A certificate that is its own authority.
 *
 * @param context shows it, and trusts nothing else
 */
public record TestCertificate(Path keyStore, Path pem, SSLContext context) {
  public static final String PASSWORD = "changeit";

  /** For names such as {@code dns:localhost,ip:127.0.0.1}. */
  public static TestCertificate create(Path folder, String names) throws Exception {
    Path file = folder.resolve("server.p12");
    List<String> keytool = new ArrayList<>();
    keytool.add(System.getProperty("java.home") + "/bin/keytool");
    keytool.addAll(List.of("-genkeypair -keyalg EC -dname CN=test -alias test".split(" ")));
    keytool.addAll(
        List.of("-ext", "san=" + names, "-storepass", PASSWORD, "-keystore", file.toString()));
    assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();
    KeyStore store = KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
    KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(store, PASSWORD.toCharArray());
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    Path pem =
        Files.writeString(
            folder.resolve("authority.pem"),
            "# A comment, as bundles have\n-----BEGIN CERTIFICATE-----\n"
                + Base64.getMimeEncoder().encodeToString(store.getCertificate("test").getEncoded())
                + "\n-----END CERTIFICATE-----\n");
    return new TestCertificate(file, pem, context);
  }

  public ServerSocket listen() throws IOException {
    return context
        .getServerSocketFactory()
        .createServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
  }
}
