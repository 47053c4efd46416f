package dev.stepworker.internal.reason;

import dev.stepworker.internal.value.Texts;
import java.util.List;
import java.util.StringJoiner;

/**
 * Jobs that wait for each other, so that none of them can ever go on.
 *
 * @param links each one's descendant waits for the next one's holder, and the last for the first
 */
public record Circle(List<Link> links) {
  /**
   * A job cannot end before its descendant, and that one cannot start.
   *
   * @param limit what the descendant waits for, such as {@code the lock 'disk'}
   */
  public record Link(long holder, long descendant, boolean isChild, String limit) {}

  private static final int MOST_LINKS = 8;

  public String text(Wording words) {
    StringJoiner text = new StringJoiner("; ", "jobs wait for each other in a circle: ", ". ");
    for (int i = 0; i < Math.min(links.size(), MOST_LINKS); i++) {
      Link link = links.get(i);
      text.add(
          "job "
              + link.holder()
              + " waits for its "
              + (link.isChild() ? "child" : "descendant")
              + ", job "
              + link.descendant()
              + ", which waits for "
              + link.limit()
              + ", held by job "
              + links.get((i + 1) % links.size()).holder());
    }
    if (links.size() > MOST_LINKS) {
      text.add("and so on, through " + Texts.count(links.size() - MOST_LINKS, "more holder"));
    }
    // An abort loses work, so it is never offered as a remedy. The youngest has least to lose.
    long youngest = links.stream().mapToLong(Link::holder).max().orElseThrow();
    return text
        + "To break the circle, abort one of them, and resume it when the others are done: "
        + words.howTo(new Remedy.Abort(youngest));
  }
}
