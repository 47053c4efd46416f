package dev.stepworker.internal.sources;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Job;
import dev.stepworker.api.Source;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.steps.StepContext;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * The numbers of a loop. A position is the range that is left, so nothing else is stored, and later
 * changes to the data or the workflow do not move the ends.
 */
record RangeCursor(Source.Range source) implements CheckedCursor {
  private static final int PAGE = 1000;

  @Override
  public boolean isPosition(String position) {
    return position.matches("-?\\d+ to -?\\d+ by -?[1-9]\\d*");
  }

  @Override
  public List<Entry> after(Job job, @Nullable String position) {
    NumberRange rest = position == null ? whole((StepContext) job) : parse(position);
    List<Entry> page = new ArrayList<>();
    while (page.size() < PAGE && !rest.isEmpty()) {
      long number = rest.from().longValueExact();
      rest = rest.withoutFirst();
      page.add(new Entry(rest.from() + " to " + rest.to() + " by " + rest.by(), number));
    }
    return page;
  }

  @Override
  public OptionalLong count(Job job) {
    BigInteger count = whole((StepContext) job).count();
    return count.bitLength() < Long.SIZE
        ? OptionalLong.of(count.longValueExact())
        : OptionalLong.empty();
  }

  private NumberRange whole(StepContext call) {
    return new NumberRange(
        bound("from", source.from(), call),
        bound("to", source.to(), call),
        bound("by", source.by(), call));
  }

  private static BigInteger bound(String key, String template, StepContext call) {
    try {
      return NumberRange.bound(key, Templates.text(template, call.scope()));
    } catch (BadInputException e) {
      throw new BadInputException("the range's '" + key + "': " + e.getMessage(), e);
    }
  }

  private static NumberRange parse(String position) {
    String[] words = position.split(" ", -1);
    return new NumberRange(
        new BigInteger(words[0]), new BigInteger(words[2]), new BigInteger(words[4]));
  }
}
