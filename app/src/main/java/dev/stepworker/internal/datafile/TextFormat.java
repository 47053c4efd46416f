package dev.stepworker.internal.datafile;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Json;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** A format other than CSV, as the start of a text shows it. */
enum TextFormat {
  JSON_LINES("JSON Lines", "read it with 'jsonl'"),
  JSON_ARRAY(
      "a JSON array", "write one element on each line, as jq -c '.[]' does, and read JSON Lines"),
  JSON_DOCUMENT(
      "JSON that spans several lines",
      "write one object on each line, as jq -c does, and read JSON Lines"),
  HTML(
      "HTML",
      "if it was downloaded, it may be an error or a sign-in page; else export the data as CSV"),
  XML("XML", "export the data as CSV or JSON Lines"),
  YAML("YAML", "convert it to JSON Lines"),
  RTF("RTF, a word processor's format", "save it as plain text");

  private static final int LOOKED_AT = 4096;
  private static final Pattern OBJECT = Pattern.compile("\\{\\s*[\"}]");

  private static final String ARRAY_END = "]\\s*(\\z|[\\[{])";

  /**
   * Matches the start of a JSON array, but not a header such as [id],[name] or [1] code or [
   * ],task.
   */
  private static final Pattern ARRAY =
      Pattern.compile(
          "\\[\\s*([\"{\\[]|%1$s|(-?\\d[\\d.eE+-]*|true|false|null)\\s*(,|%1$s))"
              .formatted(ARRAY_END));

  private static final Pattern PAGE =
      Pattern.compile("(?i)<(!doctype html|html|head|body|table|meta|div|h1|title|script)[\\s>]");
  private static final Pattern DECLARATION = Pattern.compile("(?i)<(\\?xml|!doctype|html[\\s>])");

  /**
   * Matches the start of markup, but not a header such as {@code <ticker>,<date>}, whose rows may
   * hold markup.
   */
  private static final Pattern TAG =
      Pattern.compile("<(?![^<>\\n]*>[,;\\t|])(!--|[A-Za-z_][\\w:.-]*[\\s/>])");

  private static final Pattern YAML_LIST =
      Pattern.compile("(---\\n)?- [\\w-]+:\\s[^,;\\t\\n]*\\n(- |  )");

  private final String words;
  private final String advice;

  TextFormat(String words, String advice) {
    this.words = words;
    this.advice = advice;
  }

  static Optional<TextFormat> of(DecodedFile source) {
    String start = source.start(LOOKED_AT);
    // A header of one column, such as <ticker>, closes no tag.
    if (DECLARATION.matcher(start).lookingAt()
        || (TAG.matcher(start).lookingAt() && (start.contains("</") || start.contains("/>")))) {
      return Optional.of(PAGE.matcher(start).lookingAt() ? HTML : XML);
    }
    if (start.startsWith("{\\rtf")) {
      return Optional.of(RTF);
    }
    if (YAML_LIST.matcher(start).lookingAt()) {
      return Optional.of(YAML);
    }
    if (OBJECT.matcher(start).lookingAt()) {
      List<String> lines = source.firstLines();
      boolean spans =
          lines.size() == 2 && !isJson(lines.get(0)) && !lines.get(1).strip().startsWith("{");
      return Optional.of(spans || isOpenList(lines) ? JSON_DOCUMENT : JSON_LINES);
    }
    if (ARRAY.matcher(start).lookingAt()) {
      List<String> lines = source.firstLines();
      return Optional.of(lines.size() == 2 && isJson(lines.get(0)) ? JSON_LINES : JSON_ARRAY);
    }
    return Optional.empty();
  }

  private static boolean isOpenList(List<String> lines) {
    return lines.size() == 2 && lines.get(0).strip().endsWith("[");
  }

  static boolean isJson(String line) {
    try {
      Json.parse(line);
      return true;
    } catch (BadInputException e) {
      return false;
    }
  }

  BadInputException refusal(DecodedFile source, String wanted) {
    return new BadInputException(
        source.name() + ": this is " + words + ", not " + wanted + ": " + advice);
  }

  /** For a reader that can take the text, though perhaps not as its user meant. */
  String warning(DecodedFile source, String outcome) {
    return source.name() + ": this is " + words + ", and " + outcome;
  }
}
