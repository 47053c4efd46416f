package dev.stepworker.internal.store.libpq;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.stepworker.internal.value.Texts;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.List;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds and reads the files that TLS parameters name. */
final class TlsFiles {
  /** The property that holds the folder of the default files, {@code ~/.postgresql}. */
  static final String FOLDER = "stepworker.folder";

  /** As {@code sslrootcert}, the authorities that Java trusts. */
  static final String SYSTEM = "system";

  private TlsFiles() {}

  static Path find(Properties properties, String keyword, String defaultName) {
    return ConnectionParameters.path(
        properties.getProperty(keyword, properties.getProperty(FOLDER) + "/" + defaultName));
  }

  static byte[] read(Path file, String keyword) throws TlsRefusal {
    try {
      return Files.readAllBytes(file);
    } catch (NoSuchFileException e) {
      throw new TlsRefusal(
          "the file " + file + " does not exist: put it there, or name another in " + keyword);
    } catch (IOException e) {
      throw new TlsRefusal("cannot read the " + keyword + " file " + Texts.cause(e));
    }
  }

  static List<Certificate> certificates(Path file, String keyword) throws TlsRefusal {
    byte[] blocks = blocks(read(file, keyword), "CERTIFICATE");
    try {
      List<Certificate> all =
          List.copyOf(
              CertificateFactory.getInstance("X.509")
                  .generateCertificates(new ByteArrayInputStream(blocks)));
      if (all.isEmpty()) {
        throw new CertificateException("it is empty");
      }
      return all;
    } catch (CertificateException e) {
      throw new TlsRefusal(
          "the " + keyword + " file " + file + " holds no certificate: " + Texts.cause(e));
    }
  }

  /** A PEM file may also hold other things, such as a key, which Java's reader refuses. */
  static byte[] blocks(byte[] content, String label) {
    Matcher block =
        Pattern.compile("(?s)-----BEGIN " + label + "-----.*?-----END " + label + "-----")
            .matcher(new String(content, ISO_8859_1));
    StringBuilder found = new StringBuilder();
    while (block.find()) {
      found.append(block.group()).append('\n');
    }
    return found.isEmpty() ? content : found.toString().getBytes(ISO_8859_1);
  }
}
