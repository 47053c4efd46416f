package dev.stepworker.internal.engine.position;

import dev.stepworker.internal.store.job.Position;
import java.util.Optional;

/**
 * A step's own place in its work. It is stored as text in the job's {@link Position}, so each
 * spelling is part of the database's format.
 */
public sealed interface StepCursor
    permits LoopCursor,
        StepCursor.Approval,
        StepCursor.Asleep,
        StepCursor.Child,
        StepCursor.EventsSeen {
  String toText();

  /** Empty if the step has not begun its work, or if its cursor is of another kind. */
  static <C extends StepCursor> Optional<C> of(Position position, Class<C> kind) {
    return Optional.ofNullable(position.cursor())
        .flatMap(StepCursor::parse)
        .filter(kind::isInstance)
        .map(kind::cast);
  }

  private static Optional<StepCursor> parse(String text) {
    if (text.startsWith("{")) {
      return Optional.of(LoopCursor.parse(text));
    }
    if (text.startsWith(EventsSeen.PREFIX)) {
      int space = text.lastIndexOf(' ');
      return Optional.of(
          new EventsSeen(
              text.substring(EventsSeen.PREFIX.length(), space),
              Long.parseLong(text.substring(space + 1))));
    }
    if (text.startsWith(Child.PREFIX)) {
      return Optional.of(new Child(text.substring(Child.PREFIX.length())));
    }
    for (Approval stage : Approval.values()) {
      if (text.equals(stage.toText())) {
        return Optional.of(stage);
      }
    }
    return text.equals(Asleep.TEXT) ? Optional.of(new Asleep()) : Optional.empty();
  }

  /** A {@code sleep} step has begun its sleep, and is done when the job gets its next turn. */
  record Asleep() implements StepCursor {
    private static final String TEXT = "asleep";

    @Override
    public String toText() {
      return TEXT;
    }
  }

  /** A {@code workflow} step that is no loop has started the child in that slot. */
  record Child(String slot) implements StepCursor {
    private static final String PREFIX = "child ";

    @Override
    public String toText() {
      return PREFIX + slot;
    }
  }

  /** A {@code wait-for} step has passed over the events of that name up to that sequence number. */
  record EventsSeen(String event, long sequence) implements StepCursor {
    private static final String PREFIX = "seen ";

    @Override
    public String toText() {
      return PREFIX + event + " " + sequence;
    }
  }

  /**
   * How far an {@code approve} step is. The question and its answer are in a table of their own.
   */
  enum Approval implements StepCursor {
    /** It has asked, and has not acted on an answer yet. */
    ASKED,
    /**
     * It has failed on the answer. A resumed job asks again, whatever the step's {@code if} says by
     * then.
     */
    DECLINED;

    /** Does not parse the cursor, so it is cheap enough for each job of a list. */
    public static boolean isAsked(Position position) {
      return ASKED.toText().equals(position.cursor());
    }

    @Override
    public String toText() {
      return this == ASKED ? "asked" : "declined";
    }
  }
}
