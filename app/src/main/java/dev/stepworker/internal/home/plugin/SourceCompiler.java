package dev.stepworker.internal.home.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.load.TextFile;
import dev.stepworker.model.Problem;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/** Compiles plugins' sources in memory. */
final class SourceCompiler {
  private static final List<String> OPTIONS = List.of("-proc:none", "-g", "-parameters", "-nowarn");

  private SourceCompiler() {}

  /**
   * Compiles all that can be: files with errors are left out, and then those that needed them.
   *
   * @param texts each source, by the name that problems give it
   */
  static CompilationResult compile(Map<String, String> texts, List<Path> jars, Secrets secrets)
      throws IOException {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    List<Source> sources = new ArrayList<>();
    texts.forEach(
        (name, text) -> sources.add(new Source(name, text, new ProblemCollector(name, secrets))));
    List<Problem> problems = new ArrayList<>();
    try (StandardJavaFileManager files =
        compiler.getStandardFileManager(null, Locale.ROOT, UTF_8)) {
      files.setLocationFromPaths(StandardLocation.CLASS_PATH, classPath(jars));
      files.setLocationFromPaths(StandardLocation.SOURCE_PATH, List.of());
      while (!sources.isEmpty()) {
        Output output = new Output(files);
        DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
        if (compiler
            .getTask(Writer.nullWriter(), output, diagnostics, OPTIONS, null, sources)
            .call()) {
          return new CompilationResult(output.classes, problems);
        }
        diagnostics.getDiagnostics().forEach(SourceCompiler::report);
        sources.forEach(source -> problems.addAll(source.report.problems()));
        if (!sources.removeIf(source -> !source.report.isClean())) {
          throw new IOException("the compiler failed: " + diagnostics.getDiagnostics());
        }
      }
    }
    return new CompilationResult(Map.of(), problems);
  }

  private static List<Path> classPath(List<Path> jars) {
    List<Path> path = new ArrayList<>(BuildInfo.LOCATION.stream().toList());
    for (String entry : System.getProperty("java.class.path", "").split(File.pathSeparator, -1)) {
      if (!entry.isEmpty()) {
        path.add(Path.of(entry));
      }
    }
    path.addAll(jars);
    return path;
  }

  private static void report(Diagnostic<? extends JavaFileObject> diagnostic) {
    if (diagnostic.getKind() == Diagnostic.Kind.ERROR
        && diagnostic.getSource() instanceof Source source) {
      // The compiler's own columns count a tab as up to eight.
      int position = (int) Math.max(0, Math.min(diagnostic.getPosition(), source.text.length()));
      String message =
          diagnostic.getMessage(Locale.ROOT).replaceAll("\\s*\n\\s*", "; ").replaceAll(" +", " ");
      TextFile.reportAfter(source.text.substring(0, position), message, source.report);
    }
  }

  private static final class Source extends SimpleJavaFileObject {
    private final String file;
    private final String text;
    private final ProblemCollector report;

    Source(String file, String text, ProblemCollector report) {
      super(new File("/" + file).toURI(), Kind.SOURCE);
      this.file = file;
      this.text = text;
      this.report = report;
    }

    @Override
    public CharSequence getCharContent(boolean ignoreEncodingErrors) {
      return text;
    }

    /** As with {@code java File.java}, a public class need not have its file's name. */
    @Override
    public boolean isNameCompatible(String simpleName, Kind wanted) {
      return wanted == Kind.SOURCE
          && (!simpleName.endsWith("-info") || super.isNameCompatible(simpleName, wanted));
    }
  }

  private static final class Output extends ForwardingJavaFileManager<JavaFileManager> {
    private final Map<String, CompilationResult.ClassFile> classes = new TreeMap<>();

    Output(JavaFileManager files) {
      super(files);
    }

    @Override
    public JavaFileObject getJavaFileForOutput(
        Location location, String className, JavaFileObject.Kind kind, FileObject sibling) {
      String source = sibling instanceof Source origin ? origin.file : "plugins";
      return new SimpleJavaFileObject(URI.create("memory:/class"), kind) {
        @Override
        public OutputStream openOutputStream() {
          return new ByteArrayOutputStream() {
            @Override
            public void close() {
              classes.put(
                  className,
                  new CompilationResult.ClassFile(
                      source, Base64.getEncoder().encodeToString(toByteArray())));
            }
          };
        }
      };
    }
  }
}
