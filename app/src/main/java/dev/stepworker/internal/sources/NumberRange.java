package dev.stepworker.internal.sources;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Spellings;
import dev.stepworker.internal.value.Texts;
import java.math.BigInteger;

/**
 * The whole numbers from one to another, both included. They all fit a {@code long}, but their
 * count and the number after the last need not.
 */
public record NumberRange(BigInteger from, BigInteger to, BigInteger by) {
  /** Reads the value of {@code from}, {@code to} or {@code by}. */
  public static BigInteger bound(String key, String text) {
    if (!(Spellings.whole(text) instanceof Long number)) {
      throw new BadInputException(
          Texts.quote(text) + " is out of range: use a number that fits 64 bits");
    }
    if (key.equals("by") && number == 0) {
      throw new BadInputException("by must not be 0: use 1 to count up, or -1 to count down");
    }
    return BigInteger.valueOf(number);
  }

  public boolean isEmpty() {
    return from.compareTo(to) == by.signum();
  }

  BigInteger count() {
    return isEmpty() ? BigInteger.ZERO : to.subtract(from).divide(by).add(BigInteger.ONE);
  }

  NumberRange withoutFirst() {
    return new NumberRange(from.add(by), to, by);
  }
}
