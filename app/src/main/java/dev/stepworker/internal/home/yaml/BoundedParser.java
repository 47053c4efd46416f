package dev.stepworker.internal.home.yaml;

import dev.stepworker.internal.home.load.TextFile;
import dev.stepworker.internal.value.Json;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.snakeyaml.engine.v2.common.Anchor;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.ParserException;
import org.snakeyaml.engine.v2.nodes.Tag;
import org.snakeyaml.engine.v2.parser.Parser;

/**
 * Refuses YAML that has tags, or is too deep or large with its aliases spelled out, as it is read.
 */
final class BoundedParser implements Parser {
  static final String LEADING_TAG = "YAML reads a leading '!' as a tag: put the value in quotes";

  private static final long MAX_SIZE = 4L * TextFile.MAX_BYTES;

  /** The size of a node with its aliases expanded. Each character and each node counts as one. */
  private static final class Extent {
    long size = 1;
    int height;
    boolean complete;
  }

  private final Parser parser;
  private final Deque<Extent> open = new ArrayDeque<>();
  private final Map<Anchor, Extent> anchors = new HashMap<>();

  BoundedParser(Parser parser) {
    this.parser = parser;
  }

  @Override
  public boolean checkEvent(Event.ID id) {
    return parser.checkEvent(id);
  }

  @Override
  public Event peekEvent() {
    return parser.peekEvent();
  }

  @Override
  public boolean hasNext() {
    return parser.hasNext();
  }

  @Override
  public Event next() {
    Event event = parser.next();
    if (event instanceof CollectionStartEvent start) {
      Extent extent = begin(start.getAnchor());
      extent.height = 1;
      requireDepth(extent, event);
      open.push(extent);
    } else if (event instanceof CollectionEndEvent) {
      end(open.pop(), event);
    } else if (event instanceof ScalarEvent scalar) {
      // Otherwise "if: ! data.done" would silently lose its negation.
      require(scalar.getTag().orElse(Tag.PREFIX).startsWith(Tag.PREFIX), LEADING_TAG, event);
      Extent extent = begin(scalar.getAnchor());
      extent.size += scalar.getValue().length();
      end(extent, event);
    } else if (event instanceof AliasEvent alias && anchors.containsKey(alias.getAlias())) {
      Extent extent = anchors.get(alias.getAlias());
      require(extent.complete, "an alias cannot be inside what it names: remove it", event);
      requireDepth(extent, event);
      end(extent, event);
    }
    return event;
  }

  private Extent begin(Optional<Anchor> anchor) {
    Extent extent = new Extent();
    if (anchor.isPresent()) {
      anchors.put(anchor.get(), extent);
    }
    return extent;
  }

  private void end(Extent extent, Event event) {
    extent.complete = true;
    Extent parent = open.peek();
    if (parent != null) {
      parent.size += extent.size;
      parent.height = Math.max(parent.height, extent.height + 1);
      require(
          parent.size <= MAX_SIZE, "the aliases expand past the limit of 4 MiB: use fewer", event);
    }
  }

  private void requireDepth(Extent extent, Event event) {
    require(
        open.size() + extent.height <= Json.MAX_DEPTH,
        "this is nested deeper than the limit of " + Json.MAX_DEPTH + " levels: flatten it",
        event);
  }

  private static void require(boolean holds, String problem, Event event) {
    if (!holds) {
      throw new ParserException(problem, event.getStartMark());
    }
  }
}
