package dev.stepworker.internal.config;

import dev.stepworker.api.RecordType;

/**
 * A checked record type, with a field for each component of its class.
 *
 * @param origin its file relative to the home; empty if the application gave it
 */
public record RecordDefinition(RecordType<?> type, String origin) {
  public String name() {
    return type.name();
  }
}
