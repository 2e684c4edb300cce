package dev.urva.mongo.internal;

import static java.util.Objects.requireNonNull;

import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Backend;
import dev.urva.mongo.internal.store.Store;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lets Urva's other modules reach behind the public types, which this package must not name. */
public abstract class Insider {
    private static volatile @Nullable Insider instance;

    /** Every model comes from an {@code Odm}, whose class calls this when it is loaded. */
    public static void provide(Insider provided) {
        instance = provided;
    }

    public static Insider get() {
        return requireNonNull(instance);
    }

    public abstract Backend backendOf(Object odm);

    public abstract List<Store<?>> storesOf(Object odm);

    public abstract Store<?> storeOf(Object model);

    public abstract Settings settingsOf(Object model, Object[] options);
}
