package dev.stepworker.internal.engine.position;

/**
 * What tells a child from its parent's other children.
 *
 * @param run the run of the step that started it
 * @param item the number of its item, or 0 if the step is no loop
 */
public record ChildSlot(String run, long item, String step) {
  public static ChildSlot parse(String text) {
    String[] parts = text.split(" ", 3);
    return new ChildSlot(parts[0], Long.parseLong(parts[1]), parts[2]);
  }

  public String toText() {
    return run + " " + item + " " + step;
  }
}
