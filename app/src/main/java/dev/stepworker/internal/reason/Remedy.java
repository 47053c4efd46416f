package dev.stepworker.internal.reason;

import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Something that a person can do about a reason. */
public sealed interface Remedy {
  /** The command that does it, ready to paste into a shell. */
  String command();

  record Resume(long jobId) implements Remedy {
    @Override
    public String command() {
      return "worker resume " + jobId;
    }
  }

  record ResumeInPlace(long jobId) implements Remedy {
    @Override
    public String command() {
      return "worker resume " + jobId + " --in-place";
    }
  }

  record RestartAt(long jobId, String step) implements Remedy {
    @Override
    public String command() {
      return "worker restart " + jobId + " --step " + step;
    }
  }

  /** {@code step} is null for the last loop that has failed items. */
  record RestartFailedItemsInPlace(long jobId, @Nullable String step) implements Remedy {
    @Override
    public String command() {
      return "worker restart "
          + jobId
          + " --failed-items"
          + (step == null ? "" : " --step " + step)
          + " --in-place";
    }
  }

  record SkipCleanup(long jobId) implements Remedy {
    @Override
    public String command() {
      return "worker abort " + jobId + " --skip-cleanup";
    }
  }

  record Undo(long jobId) implements Remedy {
    @Override
    public String command() {
      return "worker abort " + jobId + " --undo";
    }
  }

  record Restart(long jobId) implements Remedy {
    @Override
    public String command() {
      return "worker restart " + jobId;
    }
  }

  record Pause(long jobId) implements Remedy {
    @Override
    public String command() {
      return "worker pause " + jobId;
    }
  }

  record Abort(long jobId) implements Remedy {
    @Override
    public String command() {
      return "worker abort " + jobId;
    }
  }

  record AskWhy(long jobId) implements Remedy {
    @Override
    public String command() {
      return "worker why " + jobId;
    }
  }

  record RunNow(long jobId) implements Remedy {
    @Override
    public String command() {
      return "worker run --job " + jobId;
    }
  }

  record MakeDue(long jobId) implements Remedy {
    @Override
    public String command() {
      return "worker set " + jobId + " --now";
    }
  }

  /**
   * Emit an event that meets a job's condition.
   *
   * @param madeUp the required fields whose values are examples, since the condition gives none
   */
  record Emit(EventType type, Map<String, @Nullable Object> values, List<String> madeUp)
      implements Remedy {
    @Override
    public String command() {
      return "worker emit " + type.name() + EmitArguments.of(type, values);
    }
  }

  /**
   * Approve what a job asks.
   *
   * @param fields the approval's; the command has a placeholder for each required one
   */
  record Approve(long jobId, List<Field> fields) implements Remedy {
    @Override
    public String command() {
      StringBuilder command = new StringBuilder("worker approve " + jobId);
      for (Field field : fields) {
        if (field.isRequired()) {
          command
              .append(' ')
              .append(field.name())
              .append('=')
              .append(field.type().name().toUpperCase(Locale.ROOT));
        }
      }
      return command.toString();
    }
  }

  record Replay(long eventId, String rule) implements Remedy {
    @Override
    public String command() {
      return "worker events replay " + eventId + " --rule " + rule;
    }
  }

  record EnableRule(String rule) implements Remedy {
    @Override
    public String command() {
      return "worker rules enable " + rule;
    }
  }

  record Check() implements Remedy {
    @Override
    public String command() {
      return "worker check";
    }
  }

  record InstallCron() implements Remedy {
    @Override
    public String command() {
      return "worker cron install";
    }
  }

  record RunTick() implements Remedy {
    @Override
    public String command() {
      return "worker run-next";
    }
  }

  /** Run a tick with more places than the settings give it. */
  record RunWiderTick(int places) implements Remedy {
    @Override
    public String command() {
      return "worker run-next --parallel " + places;
    }
  }
}
