package dev.stepworker.internal.steps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ResidentShellTest {
  private record Result(int exit, String output) {}

  @TempDir Path folder;
  @TempDir Path dir;
  private final List<Runnable> closers = new ArrayList<>();

  @AfterEach
  void closeShells() {
    closers.forEach(Runnable::run);
  }

  private Map<String, String> env(String item) {
    return new HashMap<>(Map.of("PATH", Script.STANDARD_PATH, "LANG", "C.UTF-8", "ITEM", item));
  }

  private ResidentShell resident(String script, Map<String, String> env) throws IOException {
    Path file = Files.writeString(folder.resolve("script"), script);
    ResidentShell shell =
        new ResidentShell(Shells.find("setsid").orElseThrow(), file, folder, dir, env);
    closers.add(shell::close);
    return shell;
  }

  private static Result run(ResidentShell shell, Map<String, String> env) throws Exception {
    StringBuffer said = new StringBuffer();
    int exit = shell.run(env, said::append, () -> {});
    return new Result(exit, said.toString());
  }

  private Result run(Script script, Map<String, String> env) throws Exception {
    StringBuffer said = new StringBuffer();
    int exit = script.run(dir, env, null, said::append, () -> {});
    return new Result(exit, said.toString());
  }

  private long pidIn(String file) throws IOException {
    return Long.parseLong(Files.readString(dir.resolve(file)).strip());
  }

  private static boolean isAlive(long pid) {
    return ProcFs.stat(pid).filter(ProcFs.Stat::alive).isPresent();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "env | sort",
        "echo \"$0 $# $- $? $PPID $SHLVL $LINENO $PWD ${OLDPWD-} ${#ITEM}\"; umask",
        "compgen -v | grep -v ^PIPESTATUS; compgen -A function || true",
        "ls /proc/self/fd; grep -E '^Sig(Ign|Blk)' /proc/self/status; cat; wait; jobs",
        "echo \"${left-}\"; left=1; export ITEM=changed; cd /; set -x; f() { :; }",
        "printf 'no line end\\0\\303'; echo error >&2; echo more >/dev/stderr",
        "head -c 300000 /dev/zero",
        "false; echo not reached",
        "false | true",
        "echo $UNSET",
        "echo ${UNSET:?is needed}",
        "echo $SHELLOPTS; cat <<END\nis ${ITEM%x} ${ITEM:-none}\nEND",
        "set -euo pipefail\necho ${ITEM!x} || true\necho after",
        "echo first\nif then",
        "no-such-program",
        "printenv SHLVL",
        "exit 75",
        "exit 300"
      })
  void aScriptDoesTheSameAsInItsOwnShell(String script) throws Exception {
    assertThat(SubshellCheck.allowsText(script)).isTrue();
    Result expected = run(new Script(script, null, folder), env("é"));
    Map<String, String> first = env("first");
    first.put("ITEM_GONE", "x");
    ResidentShell shell = resident(script, first);
    assertThat(run(shell, env("é"))).isEqualTo(expected);
    // On a busy machine, a shell cannot always be sure that nothing was left behind.
    if (shell.canRun(dir, env("é"))) {
      assertThat(run(shell, env("é"))).isEqualTo(expected);
    }
  }

  @Test
  void valuesStayText() throws Exception {
    Random random = new Random(1);
    List<String> parts =
        List.of("'", "\"", "\\", "\n", "\r", "$(touch run)", "`", "!", "\1", "\177", "я", " ", "(");
    String script = "printf %s \"$ITEM\"";
    ResidentShell shell = resident(script, env(""));
    for (int i = 0; i < 100; i++) {
      StringBuilder value = new StringBuilder();
      random.ints(random.nextInt(12), 0, parts.size()).forEach(n -> value.append(parts.get(n)));
      shell = shell.canRun(dir, env("")) ? shell : resident(script, env(""));
      assertThat(run(shell, env(value.toString()))).isEqualTo(new Result(0, value.toString()));
    }
    assertThat(dir).isEmptyDirectory();
  }

  @Test
  void onlyTheVariablesOfACallMayChange() throws IOException {
    assertThat(ResidentShell.canChange(Map.of("ITEM_A", "1"), Map.of("DATA_B", "2"))).isTrue();
    assertThat(ResidentShell.canChange(Map.of("IFS", "1"), Map.of())).isFalse();
    assertThat(ResidentShell.canChange(Map.of(), Map.of("ITEM;x", "1"))).isFalse();
  }

  @Test
  void aFolderThatWasReplacedNeedsANewShell() throws IOException {
    ResidentShell shell = resident("true", env(""));
    assertThat(shell.canRun(dir, env("next"))).isTrue();
    Files.delete(dir);
    Files.createDirectory(dir);
    assertThat(shell.canRun(dir, env("next"))).isFalse();
  }

  @Test
  void whatAScriptLeavesBehindIsEndedWithTheShell() throws Exception {
    ResidentShell shell = resident("timeout 60 sleep 60 & echo $! >pid; exit 3", env(""));
    assertThat(run(shell, env("")).exit()).isEqualTo(3);
    assertThat(isAlive(pidIn("pid"))).isFalse();
    assertThat(shell.canRun(dir, env(""))).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "3>&1 >/dev/null 2>&1"})
  void aDaemonCannotPrintIntoALaterCall(String redirections) throws Exception {
    String start = "setsid sh -c 'echo >up; exec sleep 60' " + redirections;
    ResidentShell shell = resident("mkfifo up; " + start + " & echo $! >pid; read <up", env(""));
    assertThat(run(shell, env("")).exit()).isZero();
    ProcessHandle daemon = ProcessHandle.of(pidIn("pid")).orElseThrow();
    closers.add(daemon::destroy);
    assertThat(shell.canRun(dir, env(""))).isFalse();
  }

  @Test
  void outputThatOneCallMadeNonBlockingBlocksAgainInTheNext() throws Exception {
    List<Result> results =
        twoCallsInOneShell("grep flags /proc/self/fdinfo/1; dd oflag=nonblock status=none");
    assertThat(results.get(0).exit()).isZero();
    assertThat(results.get(1)).isEqualTo(results.get(0));
  }

  @Test
  void eachCallHasItsOwnRandomNumbers() throws Exception {
    assertThat(twoCallsInOneShell("echo $RANDOM $RANDOM $RANDOM")).doesNotHaveDuplicates();
  }

  /** On a busy machine, a shell cannot always be sure that nothing was left behind. */
  private List<Result> twoCallsInOneShell(String script) throws Exception {
    for (int tries = 0; tries < 200; tries++) {
      ResidentShell shell = resident(script, env(""));
      Result first = run(shell, env(""));
      if (shell.canRun(dir, env(""))) {
        return List.of(first, run(shell, env("")));
      }
    }
    throw new AssertionError("no shell stayed for a second call");
  }

  @Test
  void aFolderThatWasRenamedBehindALinkNeedsANewShell() throws IOException {
    Path old = Files.createDirectory(dir.resolve("old"));
    Path renamed = dir.resolve("new");
    dir = Files.createSymbolicLink(dir.resolve("current"), old);
    ResidentShell shell = resident("true", env(""));
    assertThat(shell.canRun(dir, env(""))).isTrue();
    Files.move(old, renamed);
    Files.delete(dir);
    Files.createSymbolicLink(dir, renamed);
    assertThat(shell.canRun(dir, env(""))).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "echo $((ITEM + 1))\necho after",
        "echo ${ITEM:ITEM}\necho after",
        "a=(1); echo ${a[ITEM]}\necho after",
        "set +e; echo $UNSET",
        "echo $_"
      })
  void laterItemsEndAsTheFirstDoes(String text) throws Exception {
    Script script = new Script(text, null, folder);
    script.shareShell();
    closers.add(script::close);
    Result first = run(script, env("08"));
    for (int i = 0; i < 5; i++) {
      assertThat(run(script, env("08"))).isEqualTo(first);
    }
  }

  @Test
  void anInterruptEndsAllThatTheScriptStarted() throws Exception {
    ResidentShell shell = resident("sleep 60 & echo $! >pid; echo up; wait", env(""));
    Thread caller = Thread.currentThread();
    assertThatThrownBy(() -> shell.run(env(""), said -> caller.interrupt(), () -> {}))
        .isInstanceOf(InterruptedException.class);
    assertThat(isAlive(pidIn("pid"))).isFalse();
  }

  @Test
  void anotherTickCanEndTheScriptByItsRecord() throws Exception {
    ResidentShell shell = resident("sleep 60 & echo $! >pid; echo up; wait", env(""));
    int exit =
        shell.run(env(""), said -> ProcessGroup.endRecorded(folder, Duration.ZERO), () -> {});
    assertThat(exit).isEqualTo(143);
    assertThat(isAlive(pidIn("pid"))).isFalse();
  }

  @Test
  void briefCallsComeToShareAShellUntilTheScriptIsClosed() throws Exception {
    Script script = new Script("cut -d' ' -f6 /proc/self/stat >pid", null, folder);
    script.shareShell();
    closers.add(script::close);
    List<Long> sessions = new ArrayList<>();
    while (sessions.stream().distinct().count() == sessions.size()) {
      assertThat(sessions).hasSizeLessThan(200);
      run(script, env("item " + sessions.size()));
      sessions.add(pidIn("pid"));
    }
    script.close();
    assertThat(sessions).noneMatch(ResidentShellTest::isAlive);
  }
}
