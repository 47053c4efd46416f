package dev.stepworker.web.body;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Reads {@code a=1&b=2} as browsers do, in which a {@code %} that begins no escape is itself. */
public final class UrlEncodedForm {
  private static final Pattern BARE_PERCENT = Pattern.compile("%(?!\\p{XDigit}{2})");

  private UrlEncodedForm() {}

  /** Gives all values of each name, which {@code text} makes of their bytes. */
  public static Map<String, List<String>> parse(byte[] form, Function<byte[], String> text) {
    Map<String, List<String>> values = new LinkedHashMap<>();
    // ISO-8859-1 keeps each byte as it is.
    for (String pair : new String(form, ISO_8859_1).split("&", -1)) {
      if (!pair.isEmpty()) {
        String[] parts = pair.split("=", 2);
        values
            .computeIfAbsent(text.apply(bytes(parts[0])), name -> new ArrayList<>())
            .add(parts.length == 1 ? "" : text.apply(bytes(parts[1])));
      }
    }
    return values;
  }

  private static byte[] bytes(String escaped) {
    return URLDecoder.decode(BARE_PERCENT.matcher(escaped).replaceAll("%25"), ISO_8859_1)
        .getBytes(ISO_8859_1);
  }
}
