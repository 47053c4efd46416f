package dev.stepworker.internal.store.sqlite;

import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * File systems that a virtual machine shares with its host, or a cluster among its nodes. SQLite
 * works on many of them while only one machine uses it, so they get a warning and no refusal.
 */
public final class SharedDisks {
  private static final Pattern TYPES =
      Pattern.compile(
          "(fuse\\.)?(virtiofs|vboxsf|vmhgfs.*|prl_fsd?|grpcfuse|osxfs|fakeowner|drvfs"
              + "|gpfs|beegfs|gfs2|ocfs2|panfs|pvfs2|orangefs|wekafs|daos|quobyte|glusterfs"
              + "|juicefs|mfs|moosefs|lizardfs|seaweedfs|davfs2?|blobfuse2?|mountpoint-s3|goofys"
              + "|gvfsd-fuse|curlftpfs)");

  private SharedDisks() {}

  /** What {@code check} says of a SQLite file that is on one. */
  public static Optional<String> warning(Path file) {
    String type = Sqlite.fileSystemType(file);
    return TYPES.matcher(type).matches()
        ? Optional.of(
            file
                + " is on a shared file system ("
                + type
                + "), where SQLite can lose data: use a local disk, or PostgreSQL, or set"
                + " 'network-disk: true' in worker.yaml if no other machine, such as this one's"
                + " host, ever opens it")
        : Optional.empty();
  }
}
