package dev.stepworker.manual;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One page of the manual, taken apart. */
record ManualPage(Path file, String prose, List<Block> blocks) {
  private static final Pattern FENCED =
      Pattern.compile("(?ms)^( *)(`{3,}|~{3,}) *(\\S*)[^\n]*\n(.*?)^ *\\2$");

  record Block(String page, long line, String language, String text) {
    /** Whether a key such as {@code "rules.md on: paid"} names this block's page and start. */
    boolean is(String key) {
      return (page + " " + text).startsWith(key);
    }

    @Override
    public String toString() {
      return page + ":" + line + " (" + language + ")";
    }
  }

  static List<ManualPage> all() throws IOException {
    List<ManualPage> pages = new ArrayList<>(List.of(read(Path.of("README.md"))));
    try (Stream<Path> files = Files.walk(Path.of("app/docs"))) {
      for (Path file : files.filter(each -> each.toString().endsWith(".md")).sorted().toList()) {
        pages.add(read(file));
      }
    }
    return pages;
  }

  static ManualPage read(Path file) throws IOException {
    String text = Files.readString(file);
    List<Block> blocks =
        FENCED
            .matcher(text)
            .results()
            .map(
                found ->
                    new Block(
                        file.getFileName().toString(),
                        text.substring(0, found.start()).lines().count() + 1,
                        found.group(3),
                        found.group(4).indent(-found.group(1).length())))
            .toList();
    return new ManualPage(file, FENCED.matcher(text).replaceAll(""), blocks);
  }

  String name() {
    return file.getFileName().toString();
  }

  /** The code within sentences and tables. */
  List<String> spans() {
    return found("`([^`]+)`", prose).map(span -> span.replace('\n', ' ')).toList();
  }

  List<String> relativeLinks() {
    String text = prose.replaceAll("`[^`]+`", "");
    return Stream.concat(found("]\\(([^) ]+)", text), found("(?m)^\\[[^]]+]: *(\\S+)", text))
        .filter(link -> !link.matches("[a-z]+:.*"))
        .toList();
  }

  /** As GitHub makes them of the headings. */
  List<String> anchors() {
    return found("(?m)^#+ (.*)", prose)
        .map(
            title ->
                title
                    .toLowerCase(Locale.ROOT)
                    .replaceAll("[^\\p{L}\\p{N} _-]", "")
                    .replace(' ', '-'))
        .toList();
  }

  static Stream<String> found(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(each -> each.group(1));
  }
}
