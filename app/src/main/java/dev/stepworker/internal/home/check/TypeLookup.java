package dev.stepworker.internal.home.check;

import dev.stepworker.api.FieldType;
import dev.stepworker.internal.config.TypeDefinitions;
import dev.stepworker.internal.home.load.LoadResult;
import dev.stepworker.internal.home.load.ProblemCollector;
import java.util.stream.Stream;

/** Finds the types that fields refer to. */
public interface TypeLookup extends TypeDefinitions {
  /** The type of fields that refer to the named type. It throws if there is no such type. */
  FieldType reference(String name);

  /** Throws if the type refers to one that the home lacks. */
  void requireKnown(FieldType type);

  /** The definition as loaded, or as broken if one of the {@code named} types is unknown. */
  <T> LoadResult<T> checked(
      T definition, String subject, Stream<FieldType> named, ProblemCollector report);
}
