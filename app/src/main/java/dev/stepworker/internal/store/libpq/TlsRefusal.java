package dev.stepworker.internal.store.libpq;

import java.security.cert.CertificateException;

/** Why TLS cannot be set up, in words for the user. The driver and the JDK wrap it in their own. */
final class TlsRefusal extends CertificateException {
  TlsRefusal(String message) {
    super(message);
  }
}
