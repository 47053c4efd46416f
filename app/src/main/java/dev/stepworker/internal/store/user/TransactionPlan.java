package dev.stepworker.internal.store.user;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Texts;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** A call's statements in their order, split at the start and the end of its transaction. */
record TransactionPlan(
    List<UserStatement> before, List<UserStatement> inside, List<UserStatement> after) {
  private static final Set<String> TRANSACTIONS =
      Set.of("begin", "start", "commit", "end", "rollback", "abort");

  /** Refuses statements that cannot run in that order with one transaction. */
  static TransactionPlan of(List<UserStatement> all, SqlSyntax syntax) {
    all.forEach(TransactionPlan::refuseOwnTransaction);
    // A lone statement may be one that commits by itself, such as a procedure's call.
    if (all.size() == 1 && !all.get(0).reads() && !all.get(0).writes()) {
      return new TransactionPlan(all, List.of(), List.of());
    }
    List<TransactionPlacement> places =
        all.stream().map(each -> TransactionPlacement.of(each, syntax)).toList();
    int first = places.indexOf(TransactionPlacement.INSIDE);
    int start =
        places.subList(0, first < 0 ? all.size() : first).lastIndexOf(TransactionPlacement.OUTSIDE)
            + 1;
    int end = Math.max(start, places.lastIndexOf(TransactionPlacement.INSIDE) + 1);
    boolean keysUntouched =
        all.subList(0, start).stream().noneMatch(UserStatement::setsForeignKeys);
    for (int i = start; i < end; i++) {
      if (places.get(i) == TransactionPlacement.OUTSIDE
          && !(keysUntouched && turnsKeysOff(all.get(i)))) {
        throw new BadInputException(
            Texts.quote(all.get(i).sql().strip())
                + " does not work inside the call's transaction: move it to the start or the end of"
                + " the SQL, or to a step of its own");
      }
    }
    while (end < all.size() && places.get(end) != TransactionPlacement.OUTSIDE) {
      end++;
    }
    return new TransactionPlan(
        all.subList(0, start), all.subList(start, end), all.subList(end, all.size()));
  }

  List<UserStatement> all() {
    return Stream.of(before, inside, after).flatMap(List::stream).toList();
  }

  /** They are off to begin with, so nothing is lost when SQLite passes over it. */
  private static boolean turnsKeysOff(UserStatement statement) {
    return statement.setsForeignKeys()
        && statement.words().stream().anyMatch(Set.of("off", "0", "false", "no")::contains);
  }

  private static void refuseOwnTransaction(UserStatement statement) {
    if (TRANSACTIONS.contains(statement.verb())) {
      throw new BadInputException(
          "each call is one transaction already: remove "
              + statement.verb().toUpperCase(Locale.ROOT)
              + " from the SQL");
    }
  }
}
