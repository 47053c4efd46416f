package dev.stepworker.internal.actions.parameter;

/** A failure that no further attempt would mend, so that it fails the job at once. */
public final class PermanentFailure extends Exception {
  public PermanentFailure(String message) {
    super(message);
  }

  public static String unlessOneLine(String what, String text) throws PermanentFailure {
    if (text.chars()
        .anyMatch(c -> (Character.isISOControl(c) && c != '\t') || c == 0x2028 || c == 0x2029)) {
      throw new PermanentFailure(
          what + " holds a line break or another control character: give it one line of text");
    }
    return text;
  }
}
