package dev.stepworker.packaging.tools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.stepworker.cli.Parsers;
import dev.stepworker.internal.config.PrivateFiles;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import picocli.CommandLine.Model.CommandSpec;

/** Lays out what both packages hold. The build runs this in the checkout's root. */
final class PackageTree {
  private static final String NO_RELEASE = "release='' jars=0 bytes=0";
  private static final String NO_COMMANDS = "    # The build writes the commands here.\n";

  /** What running the examples leaves beside them. */
  private static final List<String> PRIVATE = List.of("state", "out", "secrets.env");

  private final Path tree;

  private PackageTree(Path tree) {
    this.tree = tree;
  }

  /** Takes the version, the project's jar, and the folder to make. */
  public static void main(String[] args) throws IOException, NoSuchAlgorithmException {
    String version = args[0];
    PackageTree out = new PackageTree(Path.of(args[2]));
    if (Files.exists(out.tree)) {
      PrivateFiles.delete(out.tree);
    }
    out.addProgram(version, Path.of(args[1]));
    out.addFolder(Path.of("app/examples"), "examples");
    out.addFolder(Path.of("app/docs"), "docs");

    CommandSpec root = Parsers.whole().getCommandSpec();
    for (Map.Entry<String, String> page : ManPages.of(root, version).entrySet()) {
      Path file = out.place("share/man/man1/" + page.getKey() + ".1.gz");
      try (OutputStream zipped = new GZIPOutputStream(Files.newOutputStream(file))) {
        zipped.write(page.getValue().getBytes(UTF_8));
      }
    }
    out.fill(
        "app/packaging/completion.bash",
        NO_COMMANDS,
        Completions.bash(root),
        "share/bash-completion/completions/worker");
    out.fill(
        "app/packaging/completion.zsh",
        NO_COMMANDS,
        Completions.zsh(root),
        "share/zsh/site-functions/_worker");
  }

  /** The jars' folder is named for their content, so that no upgrade mixes two releases. */
  private void addProgram(String version, Path own) throws IOException, NoSuchAlgorithmException {
    List<Path> jars = new ArrayList<>(List.of(own));
    // Not target/lib, where Maven leaves the libraries of earlier builds.
    Stream.of(System.getProperty("java.class.path", "").split(File.pathSeparator, -1))
        .filter(entry -> entry.endsWith(".jar"))
        .forEach(entry -> jars.add(Path.of(entry)));
    MessageDigest digest = MessageDigest.getInstance("SHA-256");
    // The launcher's flags shape the class-data archive.
    digest.update(Files.readAllBytes(Path.of("app/bin/worker")));
    long bytes = 0;
    for (Path jar : jars) {
      digest.update(Files.readAllBytes(jar));
      bytes += Files.size(jar);
    }
    String release = version + "-" + HexFormat.of().formatHex(digest.digest(), 0, 6);
    for (Path jar : jars) {
      Files.copy(jar, place("lib/" + release + "/" + jar.getFileName()));
    }
    fill(
        "app/bin/worker",
        NO_RELEASE,
        "release='" + release + "' jars=" + jars.size() + " bytes=" + bytes,
        "bin/worker");
  }

  private void addFolder(Path folder, String name) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Path relative = folder.relativize(file);
        if (!PRIVATE.contains(relative.getName(0).toString())) {
          Files.copy(file, place(name + "/" + relative));
        }
      }
    }
  }

  private void fill(String template, String mark, String text, String name) throws IOException {
    String empty = Files.readString(Path.of(template));
    if (!empty.contains(mark)) {
      throw new IllegalStateException(template + " has lost the line: " + mark);
    }
    Files.writeString(place(name), empty.replace(mark, text));
  }

  private Path place(String name) throws IOException {
    Path file = tree.resolve(name);
    Files.createDirectories(requireNonNull(file.getParent()));
    return file;
  }
}
