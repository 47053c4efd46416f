package dev.stepworker.internal.store.libpq;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.interfaces.RSAKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * A private key in one of the forms that OpenSSL writes. Java itself reads only PKCS#8, so the
 * older forms, PKCS#1 for RSA and SEC 1 for elliptic curves, are wrapped into that.
 *
 * @param password empty if none was given
 */
record KeyFile(Path file, String password) {
  private static final int SEQUENCE = 0x30;
  private static final int OCTETS = 0x04;
  private static final byte[] VERSION_ZERO = {0x02, 0x01, 0x00};
  private static final String PEM =
      "(?s)-----BEGIN [A-Z ]*PRIVATE KEY-----\\s*"
          + "(?:Proc-Type:[^\\n]*\\s*DEK-Info: *([\\w-]+),(\\p{XDigit}+))?(.*?)-----END";

  /** The key, which must be the one of a certificate with this public key. */
  PrivateKey keyFor(PublicKey certified) throws TlsRefusal {
    byte[] der = TlsFiles.read(file, "sslkey");
    Matcher pem = Pattern.compile(PEM).matcher(new String(der, ISO_8859_1));
    try {
      if (pem.find()) {
        der = Base64.getMimeDecoder().decode(pem.group(3));
        der = pem.group(1) == null ? der : decryptPem(der, pem.group(1), pem.group(2));
      }
      if (der.length < 16 || der[0] != SEQUENCE) {
        throw refusal("holds no private key");
      }
      // The first element is a cipher or else a version, and only in PKCS#8 an algorithm follows.
      int first = contentAt(der, 0);
      if (der[first] == SEQUENCE) {
        der = decryptPkcs8(der);
      } else if (der[first + VERSION_ZERO.length] != SEQUENCE) {
        der = element(SEQUENCE, VERSION_ZERO, algorithm(certified), element(OCTETS, der));
      }
      PrivateKey key =
          KeyFactory.getInstance(certified.getAlgorithm())
              .generatePrivate(new PKCS8EncodedKeySpec(der));
      if (belongTogether(key, certified)) {
        return key;
      }
    } catch (TlsRefusal e) {
      throw e;
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      throw refusal("holds no private key that can be read");
    } catch (GeneralSecurityException e) {
      throw refusal("is damaged, or is of another kind than the certificate in sslcert");
    }
    throw refusal("does not belong to the certificate in sslcert");
  }

  private byte[] decryptPkcs8(byte[] der) throws TlsRefusal {
    try {
      EncryptedPrivateKeyInfo info = new EncryptedPrivateKeyInfo(der);
      // For the scheme PBES2, only the parameters tell the name that Java has for the cipher.
      String name =
          info.getAlgName().startsWith("PBEWith")
              ? info.getAlgName()
              : String.valueOf(info.getAlgParameters());
      Cipher cipher = Cipher.getInstance(name);
      PBEKeySpec secret = new PBEKeySpec(neededPassword().toCharArray());
      cipher.init(
          Cipher.DECRYPT_MODE,
          SecretKeyFactory.getInstance(name).generateSecret(secret),
          info.getAlgParameters());
      return info.getKeySpec(cipher).getEncoded();
    } catch (IOException | NoSuchAlgorithmException e) {
      throw unknownCipher();
    } catch (GeneralSecurityException e) {
      throw e instanceof TlsRefusal refusal ? refusal : wrongPassword();
    }
  }

  /** OpenSSL's older scheme, which derives the cipher's key by MD5 from the password and the IV. */
  private byte[] decryptPem(byte[] encrypted, String cipherName, String hexIv) throws TlsRefusal {
    boolean aes = cipherName.matches("AES-(128|192|256)-CBC");
    if (!aes && !cipherName.equals("DES-EDE3-CBC")) {
      throw unknownCipher();
    }
    int length = aes ? Integer.parseInt(cipherName.substring(4, 7)) / 8 : 24;
    String algorithm = aes ? "AES" : "DESede";
    byte[] iv = HexFormat.of().parseHex(hexIv);
    byte[] secret = neededPassword().getBytes(UTF_8);
    try {
      MessageDigest md5 = MessageDigest.getInstance("MD5");
      ByteArrayOutputStream key = new ByteArrayOutputStream();
      for (byte[] last = {}; key.size() < length; key.writeBytes(last)) {
        md5.update(last);
        md5.update(secret);
        last = md5.digest(Arrays.copyOf(iv, 8));
      }
      Cipher cipher = Cipher.getInstance(algorithm + "/CBC/PKCS5Padding");
      cipher.init(
          Cipher.DECRYPT_MODE,
          new SecretKeySpec(key.toByteArray(), 0, length, algorithm),
          new IvParameterSpec(iv));
      return cipher.doFinal(encrypted);
    } catch (GeneralSecurityException e) {
      throw wrongPassword();
    }
  }

  private static boolean belongTogether(PrivateKey key, PublicKey certified)
      throws GeneralSecurityException {
    if (key instanceof RSAKey secret && certified instanceof RSAKey known) {
      return secret.getModulus().equals(known.getModulus());
    }
    Signature signature =
        Signature.getInstance(
            key.getAlgorithm().equals("EC") ? "SHA256withECDSA" : key.getAlgorithm());
    signature.initSign(key);
    byte[] signed = signature.sign();
    signature.initVerify(certified);
    return signature.verify(signed);
  }

  /** A public key's first element names its algorithm and curve, just as PKCS#8 does. */
  private static byte[] algorithm(PublicKey key) {
    byte[] der = key.getEncoded();
    int start = contentAt(der, 0);
    return Arrays.copyOfRange(der, start, start + 2 + der[start + 1]);
  }

  private static int contentAt(byte[] der, int element) {
    int length = der[element + 1];
    return element + 2 + (length < 0 ? length & 0x7f : 0);
  }

  private static byte[] element(int tag, byte[]... parts) {
    int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    ByteArrayOutputStream der = new ByteArrayOutputStream();
    der.write(tag);
    if (length > 0xff) {
      der.write(0x82);
      der.write(length >> 8);
    } else if (length > 0x7f) {
      der.write(0x81);
    }
    der.write(length);
    Arrays.stream(parts).forEach(der::writeBytes);
    return der.toByteArray();
  }

  private String neededPassword() throws TlsRefusal {
    if (password.isEmpty()) {
      throw refusal("is encrypted: give its password in sslpassword");
    }
    return password;
  }

  private TlsRefusal wrongPassword() {
    return refusal("does not open with the password in sslpassword");
  }

  private TlsRefusal unknownCipher() {
    return refusal(
        "is encrypted in a way that Java cannot read: convert it with openssl pkcs8 -topk8 -v2"
            + " aes-256-cbc -in OLD -out NEW");
  }

  private TlsRefusal refusal(String problem) {
    return new TlsRefusal("the sslkey file " + file + " " + problem);
  }

  @Override
  public String toString() {
    return file.toString();
  }
}
