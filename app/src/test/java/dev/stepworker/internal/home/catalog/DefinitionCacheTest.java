package dev.stepworker.internal.home.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.internal.home.InHome;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;

class DefinitionCacheTest extends InHome {
  @Test
  void aBrokenFileHoldsUpNoOtherAndEditorsDraftsAreIgnored() throws IOException {
    for (String name : List.of("good.yml", "twice.yaml", "twice.yml", "my job.yaml")) {
      write("workflows/" + name, ONE_STEP);
    }
    for (String name :
        List.of(".#good.yaml", "#good.yaml#", "good.yaml~", "good.yaml.swp", "README.md")) {
      write("workflows/" + name, "{");
    }
    Files.createDirectory(dir.resolve("workflows/folder.yaml"));
    assertThat(names(open())).containsExactly("good");
    assertThat(problems())
        .zipSatisfy(
            List.of("not a regular file", "rename the file", "has the same name"),
            (problem, cause) -> assertThat(problem).contains(cause));
    assertThatThrownBy(() -> open().definitions().workflow("god"))
        .hasMessage("there is no workflow 'god' (did you mean 'good'?)");
    assertThatThrownBy(() -> open().definitions().workflow("../workflows/good"))
        .hasMessageContaining("there is no workflow");
  }
}
