import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Job;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Plugin;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.RecordType;
import dev.stepworker.api.Records;
import dev.stepworker.api.Registry;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Map;

/** Saves a record for each picture in a folder: {@code worker run import-media dir=~/Pictures}. */
public final class MediaImport implements Plugin {
  private static final Map<String, String> FORMATS =
      Map.of("ffd8ff", "jpeg", "89504e", "png", "474946", "gif");

  public record Media(long id, Path path, String format, long bytes) {}

  @Override
  public void register(Registry registry) {
    registry.add(
        RecordType.of("media", Media.class)
            .label("Media file")
            .plural("Media files")
            .unique("path"));
    registry.add(
        Workflow.named("import-media")
            .title("Import ${{ data.dir }}")
            .input(Field.of("dir", FieldType.PATH).label("Folder to import"))
            .step(
                Step.longRunning("scan", MediaImport::take)
                    .forEach(Source.files("${{ data.dir }}"))
                    .onError(OnError.CONTINUE))
            .build());
  }

  private static Outcome take(Job job) throws IOException {
    Path file = job.item().as(Path.class);
    Records<Media> media = job.records(Media.class);
    if (media.count(RecordFilter.all().where("path", file)) > 0) {
      job.log("already imported: " + file);
      return Outcome.done();
    }
    try (InputStream in = Files.newInputStream(file)) {
      String format = FORMATS.get(HexFormat.of().formatHex(in.readNBytes(3)));
      if (format == null) {
        return Outcome.fail("not a JPEG, PNG or GIF picture");
      }
      media.save(new Media(0, file, format, Files.size(file)));
      return Outcome.done();
    }
  }
}
