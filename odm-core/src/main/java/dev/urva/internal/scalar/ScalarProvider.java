package dev.urva.internal.scalar;

import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** Gives a stored form to types that this module cannot see: those of the driver. */
public interface ScalarProvider {
    /** Returns null for a type that it does not know. */
    @Nullable
    ScalarType of(Class<?> type);

    static @Nullable ScalarType find(Class<?> type) {
        if (!type.getName().startsWith("com.mongodb.")) {
            return null;
        }
        return ServiceLoader.load(ScalarProvider.class, ScalarProvider.class.getClassLoader())
                .findFirst()
                .map(provider -> provider.of(type))
                .orElse(null);
    }
}
