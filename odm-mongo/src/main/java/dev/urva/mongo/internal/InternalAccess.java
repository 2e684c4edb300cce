package dev.urva.mongo.internal;

import static java.util.Objects.requireNonNull;

import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Backend;
import dev.urva.mongo.internal.store.Store;
import java.util.Collection;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Reaches the package-private parts of the public types. It names them as objects, since their package depends on this one. */
public record InternalAccess(
        Function<Object, Backend> backendOfOdm,
        Function<Object, Collection<?>> modelsOfOdm,
        Function<Object, Store<?>> storeOfModel,
        Function<UnaryOperator<Settings>, Object> option) {
    private static volatile @Nullable InternalAccess instance;

    /** Every model comes from an {@code Odm}, whose class calls this when it is loaded. */
    public static void provide(InternalAccess provided) {
        instance = provided;
    }

    public static InternalAccess get() {
        return requireNonNull(instance);
    }
}
