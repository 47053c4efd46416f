package dev.stepworker.internal.rules;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.ObjectType;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.config.TypeDefinition;
import dev.stepworker.internal.config.TypeDefinition.Column;
import dev.stepworker.internal.config.TypeDefinition.Computed;
import dev.stepworker.internal.config.TypeDefinition.Keyed;
import dev.stepworker.internal.config.TypeDefinition.Member;
import dev.stepworker.internal.expression.core.LazyObject;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** The object that a reference stands for. It keeps what it has loaded, and what failed. */
final class ReferencedObject implements LazyObject {
  private static final String ITSELF = "";

  private final ObjectCache cache;
  private final String typeName;
  private final Object reference;
  private final Map<String, @Nullable Object> known = new HashMap<>();
  private @Nullable TypeDefinition type;

  ReferencedObject(ObjectCache cache, String typeName, Object reference) {
    this.cache = cache;
    this.typeName = typeName;
    this.reference = reference;
  }

  ObjectCache cache() {
    return cache;
  }

  @Override
  public String describe() {
    return typeName + " " + Texts.quote(reference.toString());
  }

  @Override
  public Set<String> names() {
    return type().properties().keySet();
  }

  @Override
  public @Nullable Object get(String name) {
    return read(name, requireNonNull(type().properties().get(name)));
  }

  @Override
  public Object reference() {
    return reference;
  }

  @Override
  public Object identity() {
    if (reference instanceof String text && text.contains(":")) {
      ObjectType<?> java = type().java().orElse(null);
      if (java != null && ObjectLoader.byKey(java, text) != null) {
        return References.of(java, loaded());
      }
    }
    return reference;
  }

  void preload(Object object) {
    known.putIfAbsent(ITSELF, object);
  }

  /** A plugin's object, or a row. */
  Object loaded() {
    Object object =
        loadOnce(ITSELF, () -> cache.resolver().loader().object(type().load(), reference));
    if (object == null) {
      throw new BadInputException(
          "there is no " + describe() + ": it was removed, or the reference is wrong");
    }
    return object;
  }

  private TypeDefinition type() {
    if (type == null) {
      type = cache.resolver().definitions().types().type(typeName);
    }
    return type;
  }

  private @Nullable Object read(String path, Member member) {
    if (member instanceof Keyed keyed) {
      return new Keys(path, keyed);
    }
    if (!(member instanceof Column column && column.load() != null)) {
      // The object is loaded first, so that a failure to load it is not reported as a failure of
      // the property.
      loaded();
    }
    return loadOnce(path, () -> cache.objects(member.field().type(), value(member)));
  }

  private @Nullable Object value(Member member) throws Exception {
    Field field = member.field();
    if (member instanceof Computed computed) {
      Object given =
          References.replace(field.type(), computed.getter().get(loaded()), cache::referenceOf);
      return PropertyValues.fit(field, Json.plain(given), false, cache.resolver());
    }
    Column column = (Column) member;
    TypeDefinition.Load own = column.load();
    Object plain =
        own == null
            ? PropertyValues.pick(loaded(), requireNonNullElse(column.from(), field.name()), field)
            : PropertyValues.ofOwnLoad(column, cache.resolver().loader().run(own, reference));
    boolean sql = requireNonNullElse(own, type().load()) instanceof TypeDefinition.Query;
    return PropertyValues.fit(field, plain, sql, cache.resolver());
  }

  private @Nullable Object loadOnce(String path, Callable<@Nullable Object> work) {
    if (!known.containsKey(path)) {
      try {
        known.put(path, work.call());
      } catch (Exception e) {
        if (e instanceof InterruptedException) {
          Thread.currentThread().interrupt();
        }
        String what = path.isEmpty() ? describe() : "'" + path + "' of " + describe();
        String message = "cannot load " + what + ": " + Texts.cause(e);
        known.put(
            path,
            e instanceof BadInputException
                ? new BadInputException(message, e)
                : new WorkerException(message, e));
      }
    }
    Object value = known.get(path);
    if (value instanceof WorkerException failure) {
      throw failure;
    }
    return value;
  }

  /** A keyed map of this object's. */
  private final class Keys implements LazyObject {
    private final String path;
    private final Keyed keyed;

    Keys(String path, Keyed keyed) {
      this.path = path;
      this.keyed = keyed;
    }

    @Override
    public String describe() {
      return "'" + path + "' of " + ReferencedObject.this.describe();
    }

    @Override
    public Set<String> names() {
      return keyed.keys().keySet();
    }

    @Override
    public @Nullable Object get(String name) {
      return read(path + "[" + name + "]", requireNonNull(keyed.keys().get(name)));
    }

    @Override
    public @Nullable Object reference() {
      return null;
    }
  }
}
