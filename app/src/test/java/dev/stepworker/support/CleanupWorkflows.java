package dev.stepworker.support;

/**
 * Two workflows that handle failure. A step of theirs fails while the home has a file NAME.fails.
 */
public final class CleanupWorkflows {
  public static final String BACKUP =
      """
      retry: {max-attempts: 1}
      steps:
        - {name: stop, run: 'true'}
        - {name: dump, long: true, run: 'test ! -e dump.fails'}
      finally:
        - {name: start, run: 'echo starting; test ! -e start.fails'}
      """;

  public static final String ORDER =
      """
      retry: {max-attempts: 1}
      steps:
        - {name: check, run: 'true'}
        - {name: reserve, run: 'true', undo: {run: 'true'}}
        - {name: text, run: 'echo no signal; false', on-error: continue}
        - {name: wrap, if: 'false', run: 'true'}
        - {name: charge, run: 'true', undo: {run: 'test ! -e refund.fails'}}
        - {name: ship, long: true, run: 'test ! -e ship.fails'}
      """;

  private CleanupWorkflows() {}
}
