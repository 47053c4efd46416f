package dev.stepworker.api;

import java.lang.annotation.Annotation;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Checks that a value has something for each component that a record needs. */
final class RequiredComponents {
  private static final String RENAMES = "com.fasterxml.jackson.annotation.JsonProperty";

  private final Class<?> root;

  private RequiredComponents(Class<?> root) {
    this.root = root;
  }

  static void check(@Nullable Object value, Class<?> type) {
    if (value instanceof Map<?, ?> && !type.isRecord() && !type.isInstance(value)) {
      throw new BadInputException(
          type.getSimpleName()
              + " is not a record, so it is unknown which values it needs: make it one, or use"
              + " as()");
    }
    new RequiredComponents(type).descend(value, type, "");
  }

  /** A value of the wrong kind is left to the conversion, which refuses it. */
  private void descend(@Nullable Object value, Type type, String path) {
    Class<?> raw = raw(type);
    if (raw == Optional.class) {
      descend(value, element(type), path);
    } else if (raw.isRecord() && value instanceof Map<?, ?> values) {
      for (RecordComponent component : raw.getRecordComponents()) {
        checkComponent(values, component, path.isEmpty() ? "" : path + ".");
      }
    } else if (Map.class.isAssignableFrom(raw) && value instanceof Map<?, ?> values) {
      values.forEach((key, each) -> descend(each, element(type), path + "." + key));
    } else if (value instanceof List<?> elements && raw != Object.class) {
      Type element = element(type);
      for (int i = 0; i < elements.size(); i++) {
        if (raw(element).isPrimitive() && isAbsent(elements.get(i), raw(element))) {
          throw missing(path + "[" + i + "]", ": remove it from the list");
        }
        descend(elements.get(i), element, path + "[" + i + "]");
      }
    }
  }

  private void checkComponent(Map<?, ?> values, RecordComponent component, String prefix) {
    String name = name(component);
    Object value = values.get(name);
    boolean optional =
        component.getType() == Optional.class
            || (!component.getType().isPrimitive()
                && component.getAnnotatedType().isAnnotationPresent(Nullable.class));
    if (!optional && isAbsent(value, component.getType())) {
      throw missing(
          prefix + name,
          values.keySet().stream()
              .filter(key -> !key.equals(name) && letters(key).equalsIgnoreCase(letters(name)))
              .findFirst()
              .map(key -> " (did you mean '" + key + "'?)")
              .orElse(": give it one, or make the component an Optional"));
    }
    descend(value, component.getGenericType(), prefix + name);
  }

  private static String letters(Object name) {
    return name.toString().replaceAll("[-_. ]", "");
  }

  /** Jackson turns blank text, and the word null, into 0 or null for a type that is not text. */
  private static boolean isAbsent(@Nullable Object value, Class<?> type) {
    return value == null
        || (value instanceof String text
            && !type.isInstance(text)
            && (text.isBlank() || text.strip().equals("null")));
  }

  private BadInputException missing(String path, String advice) {
    return BadInputException.inField(
        path, "the data has no value '" + path + "' for " + root.getSimpleName() + advice, null);
  }

  /**
   * Returns the component's name in JSON. It reads Jackson's annotation by reflection, since the
   * API depends on no library.
   */
  private static String name(RecordComponent component) {
    for (Annotation annotation : component.getAccessor().getAnnotations()) {
      if (annotation.annotationType().getName().equals(RENAMES)) {
        try {
          String name = (String) annotation.annotationType().getMethod("value").invoke(annotation);
          return name.isEmpty() ? component.getName() : name;
        } catch (ReflectiveOperationException e) {
          throw new LinkageError("cannot read " + annotation, e);
        }
      }
    }
    return component.getName();
  }

  private static Class<?> raw(Type type) {
    Type bare = type instanceof ParameterizedType generic ? generic.getRawType() : type;
    return bare instanceof Class<?> plain ? plain : Object.class;
  }

  /** Returns the type of the elements of an array, a collection, a map or an Optional. */
  private static Type element(Type container) {
    if (container instanceof ParameterizedType generic) {
      Type[] arguments = generic.getActualTypeArguments();
      return arguments[arguments.length - 1];
    }
    return raw(container).isArray() ? raw(container).getComponentType() : Object.class;
  }
}
