package bench;

import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.jobrunr.configuration.JobRunr;
import org.jobrunr.configuration.JobRunrConfiguration;
import org.jobrunr.jobs.lambdas.JobRequest;
import org.jobrunr.jobs.lambdas.JobRequestHandler;
import org.jobrunr.jobs.states.StateName;
import org.jobrunr.server.BackgroundJobServerConfiguration;
import org.jobrunr.storage.StorageProvider;
import org.jobrunr.storage.StorageProviderUtils.DatabaseOptions;
import org.jobrunr.storage.sql.common.SqlStorageProviderFactory;

/** {@code prepare|run URL JOBS} with JobRunr. */
public final class JobRunrPeer {
  private static volatile CountDownLatch left;

  /** A request, which spares JobRunr the analysis of a lambda. */
  public record Empty(int number) implements JobRequest {
    @Override
    public Class<Handler> getJobRequestHandler() {
      return Handler.class;
    }
  }

  /** Counts its calls. */
  public static final class Handler implements JobRequestHandler<Empty> {
    @Override
    public void run(Empty request) {
      left.countDown();
    }
  }

  private JobRunrPeer() {}

  public static void main(String[] args) throws InterruptedException {
    boolean preparing = args[0].equals("prepare");
    int jobs = Integer.parseInt(args[2]);
    StorageProvider storage =
        SqlStorageProviderFactory.using(
            Pools.of(args[1]),
            null,
            preparing ? DatabaseOptions.CREATE : DatabaseOptions.NO_VALIDATE);
    JobRunrConfiguration configuration = JobRunr.configure().useStorageProvider(storage);
    if (preparing) {
      configuration
          .initialize()
          .getJobRequestScheduler()
          .enqueue(IntStream.range(0, jobs).mapToObj(Empty::new));
    } else {
      left = new CountDownLatch(jobs);
      // Five seconds is its shortest interval; it also fetches whenever its workers run low.
      configuration
          .useBackgroundJobServer(
              BackgroundJobServerConfiguration.usingStandardBackgroundJobServerConfiguration()
                  .andWorkerCount(Pools.THREADS)
                  .andPollIntervalInSeconds(5))
          .initialize();
      left.await();
      while (storage.countJobs(StateName.PROCESSING) > 0) {
        Thread.sleep(1);
      }
    }
    // Without an orderly shutdown, which would only add to its time.
    Runtime.getRuntime().halt(0);
  }
}
