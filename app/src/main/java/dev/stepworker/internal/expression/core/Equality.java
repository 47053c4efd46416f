package dev.stepworker.internal.expression.core;

import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A part of a condition, such as {@code event.ticket == data.ticket}, without which it cannot hold.
 * Its other side reads nothing but the job's data and id.
 *
 * @param eventPath the keys that follow {@code event}
 * @param dataNames the names in the data that the other side reads
 * @param isCopy whether the other side is just a path into the data
 * @param otherSide evaluates that side, or throws a BadInputException
 */
public record Equality(
    List<String> eventPath,
    Set<String> dataNames,
    boolean isCopy,
    Function<Scope, @Nullable Object> otherSide) {}
