package dev.stepworker.packaging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.stepworker.cli.Parsers;
import dev.stepworker.support.ProcessHome;
import dev.stepworker.support.ProcessHome.Result;
import dev.stepworker.support.ProcessHome.Running;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The tar.gz and the deb, unpacked, and used by someone who cannot write to them. */
@DisabledIfSystemProperty(named = "packages.skip", matches = ".*")
@EnabledOnOs(OS.LINUX)
class PackagesIT {
  private static final String VERSION = System.getProperty("project.version");
  private static final Result SILENCE = new Result(0, "", "");

  /** Root would write anywhere, so it hands over to nobody. */
  private static final String PRELUDE =
      """
      set -e
      cd "$WORKER_HOME"
      drop=
      [ "$(id -u)" != 0 ] || drop='setpriv --reuid=65534 --regid=65534 --clear-groups'
      as_user() { exec $drop env -i HOME="$PWD/user" JAVA_HOME="$JAVA_HOME" "$@"; }
      worker() (as_user "$PWD/bin/worker" --home user/home "$@")
      """;

  @RegisterExtension final ProcessHome scratch = new ProcessHome();

  @BeforeEach
  void makeUser() {
    Path target = Path.of("app/target").toAbsolutePath();
    scratch.env().put("TAR", target + "/stepworker-" + VERSION + ".tar.gz");
    scratch.env().put("DEB", target + "/stepworker_" + VERSION + "_all.deb");
    sh("chmod 755 . ..; mkdir -m 755 bin user; [ -z \"$drop\" ] || chown 65534 user");
  }

  @Test
  void anUpgradeSparesARunningTickAndCarriesOnWithItsJob(@TempDir Path cache) {
    // Java 17 archives no class from a path with a space, as the scratch folder's has.
    sh("ln -s '" + cache + "' user/.cache; [ -z \"$drop\" ] || chown 65534 user/.cache/");
    assertThat(sh("tar -xzf \"$TAR\"; ls -d step*")).isEqualTo("stepworker-" + VERSION + "\n");
    sh("mv step* old; ln -s ../old/bin/worker bin; (as_user cp -R old/examples user/home)");
    scratch.write(
        "user/home/workflows/count.yaml",
        """
        steps:
          - name: count
            for-each: {list: [1, 2, 3, 4]}
            run: |
              echo $ITEM >> started
              until [ $ITEM = 1 ] || [ -e go$ITEM ]; do sleep 0.05; done
              worker --version
        """);
    assertThat(
            sh(
                "as_user WORKER_JAVA_OPTS='-Xshare:on -Xlog:class+load:stdout' bin/worker"
                    + " --version"))
        .contains("dev.stepworker.cli.Main source: shared objects file");
    String line = sh("worker enqueue count > /dev/null; worker cron print");
    assertThat(line).contains(scratch.dir() + "/bin/worker");
    Running tick = start("as_user bin/worker --home user/home run --job 1");
    scratch.until(() -> scratch.lines("user/home/started").contains("2"));

    // The same jars as another release, with the first removed as dpkg would.
    sh(
        """
        mv old new
        release=$(ls new/lib)
        mv new/lib/$release new/lib/$release-new
        sed -i "s/$release/&-new/" new/bin/worker
        ln -sf ../new/bin/worker bin
        """);
    assertThat(sh("worker cron print")).isEqualTo(line);
    assertThat(sh("ls user/.cache/stepworker/releases/*/*.jsa").lines()).hasSize(2);
    scratch.write("user/home/go2", "");
    scratch.until(() -> scratch.lines("user/home/started").contains("3"));
    tick.signal("KILL");
    tick.finish();

    sh("touch user/home/go4");
    Running next = start("worker run-next");
    scratch.until(() -> scratch.lines("user/home/started").size() == 4);
    scratch.write("user/home/go3", "");
    assertThat(next.finish().code()).isZero();
    assertThat(scratch.lines("user/home/started")).containsExactly("1", "2", "3", "3", "4");
    assertThat(sh("worker status 1 --json")).containsPattern("\"state\" ?: ?\"done\"");
    assertThat(sh("find -L user -name 'libsqlite*'").lines())
        .hasSize(2)
        .allMatch(path -> path.startsWith("user/.cache/"));

    // What a cleaner of caches might do. Mending that also removes the old release's copy.
    sh("rm user/.cache/stepworker/releases/*-new/lib/picocli*");
    // A Java that does nothing, which spares the time for a third archive.
    sh("mkdir -p jdk/bin; cp /bin/true jdk/bin/java; cp \"$JAVA_HOME/release\" jdk");
    assertThat(sh("JAVA_HOME=$PWD/jdk; worker; ls user/.cache/stepworker/releases/*-new/lib"))
        .contains("picocli");
    assertThat(sh("ls user/.cache/stepworker/releases").lines())
        .singleElement()
        .asString()
        .endsWith("-new");
  }

  @Test
  void theDebWorksSilentlyWithoutACache() {
    assumeTrue(Files.exists(Path.of("/usr/bin/dpkg-deb")));
    assertThat(sh("dpkg-deb -f \"$DEB\" Package Version"))
        .isEqualTo("Package: stepworker\nVersion: " + VERSION + "\n");
    sh(
        """
        dpkg-deb -x "$DEB" root
        ln -s ../root/usr/bin/worker bin
        test -f root/usr/share/man/man1/worker.1.gz
        test -f root/usr/share/bash-completion/completions/worker
        test -f root/usr/share/zsh/vendor-completions/_worker
        touch user/.cache
        (as_user cp -R root/usr/share/stepworker/examples user/home)
        """);
    assertThat(sh("worker run checksums dir=user/home/shop 2>&1")).contains("Wrote 4 checksums");
    assertThat(start("worker run-next").finish()).isEqualTo(SILENCE);
  }

  @Test
  void manPagesAndCompletionKnowTheCommands() {
    sh("tar -xzf \"$TAR\" --strip-components=1");
    assertThat(sh("ls share/man/man1").lines()).hasSize(Parsers.COMMANDS.size() + 1);
    assertThat(sh("zcat share/man/man1/worker-enqueue.1.gz"))
        .contains(".TH WORKER-ENQUEUE 1", "Create a job", "\\fB\\-\\-delay\\fR=DURATION");
    assertThat(complete("--home status ru")).containsExactly("run-next", "run", "rules");
    assertThat(complete("enqueue --del")).containsExactly("--delay");
    assertThat(complete("cron --home = x in")).containsExactly("install");
    assertThat(complete("records member ex")).containsExactly("export");
    assertThat(complete("status --state = pa")).containsExactly("paused");
    assertThat(complete("status --home ru")).isEmpty();
  }

  private List<String> complete(String words) {
    return sh("""
    bash -c '. share/bash-completion/completions/worker
      COMP_WORDS=(worker "$@") COMP_CWORD=$#
      _worker; for word in "${COMPREPLY[@]}"; do echo "$word"; done' bash \
    """
            + words)
        .lines()
        .toList();
  }

  private Running start(String script) {
    return scratch.shell(PRELUDE + script);
  }

  private String sh(String script) {
    Result result = start(script).finish();
    assertThat(result.err()).isEmpty();
    assertThat(result.code()).as(result.out()).isZero();
    return result.out();
  }
}
