package dev.stepworker.internal.sources;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FrozenSourcesTest extends LoopTestBase {
  private List<String> files(String glob) {
    return items(Source.files("in", glob)).stream()
        .map(path -> path.replace(home + "/in/", ""))
        .toList();
  }

  @Test
  void filesAreSortedOverTheWholePathAndMatchedByGlob() {
    Stream.of(
            "a.jpg",
            "a/b.jpg",
            "a-b.jpg",
            "a/x/raw/c.jpg",
            "a/raw/d.png",
            ".hidden",
            "new\nline.jpg",
            "[1].txt")
        .forEach(name -> write("in/" + name, ""));
    assertThat(files("**"))
        .containsExactly(
            ".hidden",
            "[1].txt",
            "a-b.jpg",
            "a.jpg",
            "a/b.jpg",
            "a/raw/d.png",
            "a/x/raw/c.jpg",
            "new\nline.jpg");
    assertThat(files("*.jpg")).containsExactly("a-b.jpg", "a.jpg", "new\nline.jpg");
    assertThat(files("**/*.jpg"))
        .containsExactly("a-b.jpg", "a.jpg", "a/b.jpg", "a/x/raw/c.jpg", "new\nline.jpg");
    assertThat(files("a/**/raw/*.{jpg,png}")).containsExactly("a/raw/d.png", "a/x/raw/c.jpg");
    assertThat(files("./?/[a-c].jpg")).containsExactly("a/b.jpg");
    assertThat(files("\\[[!2]].txt")).containsExactly("[1].txt");
    assertThat(files("*.gif")).isEmpty();
  }

  @Test
  void onlyFoldersThatCanHoldAMatchAreEntered() {
    assertThat(new Glob("*.jpg").mayMatchBelow("lost+found")).isFalse();
    assertThat(new Glob("a/*/c").mayMatchBelow("b")).isFalse();
    assertThat(new Glob("{a,b}/*/c").mayMatchBelow("b/x")).isTrue();
    assertThat(new Glob("a/*/c").mayMatchBelow("a/x/c")).isFalse();
  }

  @Test
  void linksToFilesCountAndLinksToFoldersAreNotFollowed() throws IOException {
    Path outside = write("outside/f", "");
    Path real = write("real/g", "").getParent();
    Files.createSymbolicLink(home.resolve("in"), real);
    Files.createSymbolicLink(real.resolve("file"), outside);
    Files.createSymbolicLink(real.resolve("folder"), outside.getParent());
    Files.createSymbolicLink(real.resolve("nowhere"), real.resolve("gone"));
    Files.createSymbolicLink(real.resolve("circle"), real.resolve("circle"));
    assertThat(files("**")).containsExactly("file", "g");
  }

  @Test
  void aMissingFolderOrAWrongGlobFailsAtOnce() {
    assertThat(refusal(Source.files("in"))).contains("there is no folder " + home + "/in");
    write("in/a", "");
    assertThat(refusal(Source.files("in/a"))).contains("there is no folder");
    assertThat(refusal(Source.files("in", "${{ '*.{jpg' }}"))).contains("the glob '*.{jpg'");
    assertThat(refusal(Source.files("in", "${{ '[a' }}"))).contains("the glob '[a'");
    assertThat(refusal(Source.files("in", "${{ '/in/*' }}"))).contains("can match no file");
  }

  @Test
  void aNameThatIsNotUtf8IsReportedAfterAllOthers() throws Exception {
    write("in/z", "");
    assertThat(
            new ProcessBuilder("sh", "-c", ": > \"in/$(printf 'caf\\351')\"")
                .directory(home.toFile())
                .start()
                .waitFor())
        .isZero();
    JobView job = run(tracing(Source.files("in")));
    assertThat(trace).containsExactly(home + "/in/z");
    assertThat(job.state()).isEqualTo(JobState.FAILED);
    assertThat(job.error()).contains("/in/caf\\xE9", "rename it");
  }

  @Test
  void manyRunsMergeInCodePointOrderAndLeaveNoFiles() throws Exception {
    Random random = new Random(1);
    int[] letters = {'a', '/', 0xE9, 0xFF5E, 0x1F600};
    List<String> texts =
        Stream.generate(() -> new String(random.ints(5, 0, 5).map(i -> letters[i]).toArray(), 0, 5))
            .limit(3000)
            .toList();
    List<String> sorted = new ArrayList<>();
    try (ExternalSorter sorter = new ExternalSorter(home, 300)) {
      for (String text : texts) {
        sorter.add(text);
      }
      sorter.drain(sorted::add);
    }
    assertThat(sorted)
        .isEqualTo(
            texts.stream()
                .sorted(Comparator.comparing(text -> text.codePoints().toArray(), Arrays::compare))
                .toList());
    assertThat(home).isEmptyDirectory();
  }

  @Test
  void dataFilesGiveTheirRows() {
    write("a.txt", "one\r\n\r\n two\n");
    write("a.jsonl", "{\"n\": 1.10}\n\n[2]\n");
    write("a.csv", "Name;Zip\nAda;001\n");
    assertThat(items(Source.lines("${{ 'a' }}.txt"))).containsExactly("one", " two");
    assertThat(items(Source.jsonl("a.jsonl"))).containsExactly("{\"n\":1.10}", "[2]");
    assertThat(items(Source.csv("a.csv"))).containsExactly("{\"name\":\"Ada\",\"zip\":\"001\"}");
  }

  @Test
  void aMissingFileOrABrokenRowFailsBeforeAnyItem() {
    assertThat(refusal(Source.lines("none.txt"))).contains("none.txt", "no such file");
    write("a.jsonl", "1\n\n{oops\n");
    assertThat(refusal(Source.jsonl("a.jsonl"))).contains("a.jsonl:3:");
    // Within the limit as a line, and over it with its numbers spelled out.
    write("b.jsonl", "1\n[" + "1e-400,".repeat(5000) + "1]\n");
    assertThat(refusal(Source.jsonl("b.jsonl"))).contains("b.jsonl:2:", "1 MiB");
  }

  @Test
  void aListGivesItsElements() {
    assertThat(items(Source.list(List.of("a", 1, Map.of("b", "${{ 1 + 1 }}")))))
        .containsExactly("a", "1", "{\"b\":2}");
    assertThat(items(Source.list("${{ [1, 2] }}"))).containsExactly("1", "2");
    assertThat(refusal(Source.list("${{ 'a, b' }}"))).contains("needs a list", "a, b");
    assertThat(refusal(Source.list(List.of("a", "x".repeat(1 << 21)))))
        .contains("element 2", "1 MiB");
  }

  @Test
  void aCommandGivesItsOutputAndLogsItsErrors() {
    JobView job =
        run(
            Step.script("each", "echo \"$ITEM\" >> seen")
                .forEach(Source.command("echo a; echo; echo note >&2; printf b")));
    assertThat(lines("seen")).containsExactly("a", "b");
    assertThat(log(job.id())).contains("note");
    assertThat(items(Source.command("true"))).isEmpty();
  }

  @Test
  void aCommandWhosePipeFailsIsRetriedAndRunsNoItem() {
    JobView job = run(tracing(Source.command("echo a; false | cat")));
    assertThat(trace).isEmpty();
    assertThat(job.state()).isEqualTo(JobState.PENDING);
    assertThat(job.attempts()).isOne();
  }

  @Test
  void aCommandThatSaysNotYetIsAskedAgainForFree() {
    JobView job = run(tracing(Source.command("echo early; test -e ready || exit 75")));
    assertThat(trace).isEmpty();
    assertThat(job.attempts()).isZero();
    write("ready", "");
    tick();
    assertThat(trace).containsExactly("early");
  }
}
