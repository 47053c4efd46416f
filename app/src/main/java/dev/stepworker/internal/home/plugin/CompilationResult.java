package dev.stepworker.internal.home.plugin;

import dev.stepworker.model.Problem;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/**
 * What came of compiling the plugins' sources.
 *
 * @param classes by binary name
 */
record CompilationResult(Map<String, CompilationResult.ClassFile> classes, List<Problem> problems) {
  /** A class's bytes in Base64, and its source file as problems name it. */
  record ClassFile(String source, String base64) {}

  /** A loader that needs no file, so that another tick may replace the cache at any time. */
  ClassLoader loader(ClassLoader parent) {
    return new ClassLoader("plugin sources", parent) {
      @Override
      protected Class<?> findClass(String name) throws ClassNotFoundException {
        ClassFile file = classes.get(name);
        if (file == null) {
          throw new ClassNotFoundException(name);
        }
        byte[] bytes = Base64.getDecoder().decode(file.base64());
        return defineClass(name, bytes, 0, bytes.length);
      }
    };
  }
}
