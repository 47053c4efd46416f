package bench;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A peer, on a class path of only what it needs.
 *
 * @param tuned whether it gets what our launcher gives the worker: its flags, a class-data archive
 *     and SQLite's library unpacked
 * @param done counts the finished jobs; %d stands for the number that there were
 */
record Peer(String name, Class<?> main, String ownJars, boolean tuned, String done)
    implements Contender {
  static final Peer DB_SCHEDULER =
      new Peer(
          "db-scheduler",
          DbSchedulerPeer.class,
          "db-scheduler",
          false,
          "select %d - count(*) from scheduled_tasks");
  static final Peer JOBRUNR =
      new Peer(
          "JobRunr",
          JobRunrPeer.class,
          "jobrunr|asm|jackson-(core|databind|annotations|datatype-jsr310)",
          false,
          "select count(*) from jobrunr_jobs where state = 'SUCCEEDED'");

  Peer withOurFlags() {
    return new Peer(name + ", our JVM flags", main, ownJars, true, done);
  }

  @Override
  public List<String> prepare(Path folder, String url, int count) throws Exception {
    Files.writeString(folder.resolve("count"), "" + count);
    // Only classes in jars can be archived.
    Path own = folder.resolve("bench.jar");
    java.util.spi.ToolProvider.findFirst("jar")
        .orElseThrow()
        .run(
            System.out, System.err, "cf", own.toString(), "-C", "app/target/test-classes", "bench");
    String jars =
        Stream.of(System.getProperty("java.class.path").split(":"))
            .filter(
                jar ->
                    jar.matches(
                        ".*/("
                            + ownJars
                            + "|HikariCP|slf4j-api|sqlite-jdbc|postgresql)-[\\d.]+jar"))
            .collect(Collectors.joining(":", own + ":", ""));
    List<String> java =
        new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/java", "-cp", jars));
    if (tuned) {
      java.addAll(
          List.of(
              "-XX:+UseSerialGC",
              "-Xms16m",
              "-XX:-UsePerfData",
              "-XX:Tier4InvocationThreshold=50000",
              "-XX:Tier4MinInvocationThreshold=6000",
              "-XX:Tier4CompileThreshold=150000",
              "-XX:Tier4BackEdgeThreshold=400000",
              "-XX:+UnlockDiagnosticVMOptions",
              "-XX:-C1ProfileBranches",
              "-XX:-C1ProfileCalls",
              "-XX:-C1ProfileVirtualCalls",
              "-XX:-C1ProfileInlinedCalls",
              "-XX:-C1ProfileCheckcasts",
              "-Dorg.sqlite.lib.path=" + unpackSqlite(folder)));
      Run.of(command(java, "prepare", url, 1), folder);
      Path archive = folder.resolve("classes.jsa");
      Run.of(
          command(
              Stream.concat(java.stream(), Stream.of("-XX:ArchiveClassesAtExit=" + archive))
                  .toList(),
              "run",
              url,
              1),
          folder);
      java.add("-XX:SharedArchiveFile=" + archive);
    }
    Run.of(command(java, "prepare", url, count), folder);
    return command(java, "run", url, count);
  }

  @Override
  public long done(Path folder, String url) throws SQLException, IOException {
    return Contender.count(url, done.replace("%d", Files.readString(folder.resolve("count"))));
  }

  private List<String> command(List<String> java, String verb, String url, int count) {
    return Stream.concat(
            java.stream(),
            Stream.of(
                "-Dpool=" + (verb.equals("run") ? Integer.getInteger("pool", 1) : 2),
                main.getName(),
                verb,
                url,
                "" + count))
        .toList();
  }

  private static Path unpackSqlite(Path folder) throws IOException {
    String name = org.sqlite.util.LibraryLoaderUtil.getNativeLibName();
    try (InputStream library =
        Peer.class.getResourceAsStream(
            org.sqlite.util.LibraryLoaderUtil.getNativeLibResourcePath() + "/" + name)) {
      Files.copy(library, folder.resolve(name));
    }
    return folder;
  }
}
