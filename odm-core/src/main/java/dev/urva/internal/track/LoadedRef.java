package dev.urva.internal.track;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Ref;
import dev.urva.internal.scalar.CustomScalar;
import dev.urva.internal.scalar.ScalarType;
import java.util.Optional;
import java.util.function.Function;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** A reference whose target {@code populate} can fill in. */
public final class LoadedRef extends Ref<Object> {
    private @Nullable Object target;
    private volatile boolean populated;

    public LoadedRef(Object id) {
        super(id);
    }

    /** Returns the type of the references that are stored as ids of the given type. */
    public static ScalarType typeOf(ScalarType id) {
        Function<Object, BsonValue> encoder = ref -> id.toBson(requireNonNull(id.cast(((Ref<?>) ref).id())));
        return new CustomScalar(id.label(), Ref.class, id.stored(), true, value -> cast(id, value), encoder);
    }

    private static @Nullable Ref<?> cast(ScalarType idType, Object value) {
        Object id = idType.cast(value instanceof Ref<?> ref ? ref.id() : value);
        if (value instanceof Ref<?> ref && ref.id().equals(id)) {
            return ref;
        }
        return id == null ? null : new LoadedRef(id);
    }

    public void populate(@Nullable Object found) {
        target = found;
        populated = true;
    }

    public boolean isPopulated() {
        return populated;
    }

    @Override
    public Optional<Object> get() {
        return populated ? Optional.ofNullable(target) : super.get();
    }
}
