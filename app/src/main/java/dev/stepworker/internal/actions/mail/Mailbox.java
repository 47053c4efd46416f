package dev.stepworker.internal.actions.mail;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.internal.actions.network.HostNames;
import jakarta.mail.internet.AddressException;
import jakarta.mail.internet.InternetAddress;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One mail address, with the name before it.
 *
 * @param name empty if there is none
 * @param address with its domain in ASCII and lower case
 */
record Mailbox(String name, String address) {
  private static final int LONGEST_ADDRESS = 254;
  private static final Pattern DOMAIN = Pattern.compile("(?<=@)[^@\\s<>()\"\\[,;]++(?=[^@]*$)");

  /** A name from data comes without the quotes that a comma or a colon in it would need. */
  private static final Pattern UNQUOTED_NAME = Pattern.compile("([^<>@]*)(<[^<>]*>)\\s*");

  /** Empty unless the text is exactly one address, so that a value cannot add recipients. */
  static Optional<Mailbox> parse(String text) {
    String ascii;
    try {
      ascii =
          DOMAIN
              .matcher(text)
              .replaceFirst(
                  domain ->
                      Matcher.quoteReplacement(
                          HostNames.toAscii(domain.group()).toLowerCase(Locale.ROOT)));
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
    Matcher parts = UNQUOTED_NAME.matcher(ascii);
    Optional<Mailbox> exact = strict(ascii);
    return exact.isPresent() || !parts.matches()
        ? exact
        : strict(parts.group(2)).map(box -> new Mailbox(parts.group(1).strip(), box.address));
  }

  private static Optional<Mailbox> strict(String text) {
    try {
      InternetAddress parsed = new InternetAddress(text, true);
      Mailbox box = new Mailbox(requireNonNullElse(parsed.getPersonal(), ""), parsed.getAddress());
      boolean one =
          !parsed.isGroup()
              && box.address.getBytes(UTF_8).length <= LONGEST_ADDRESS
              && box.domain().matches("\\p{ASCII}+")
              && !text.matches("[^\"]*<.*>[^\"]*<.*");
      return one ? Optional.of(box) : Optional.empty();
    } catch (AddressException e) {
      return Optional.empty();
    }
  }

  String domain() {
    return address.substring(address.lastIndexOf('@') + 1);
  }

  boolean isAscii() {
    return address.matches("\\p{ASCII}+");
  }

  /** As a header holds it. */
  String header() {
    return name.isEmpty() ? address : HeaderText.name(name) + " <" + address + ">";
  }
}
