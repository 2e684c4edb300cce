package dev.urva.internal.path;

import dev.urva.error.UrvaException;
import dev.urva.internal.plan.Plan;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** Remembers whose paths an exception speaks of, so that they can be told by their Java names. Thread-safe. */
public final class ErrorSources {
    private static final Map<Throwable, Plan> PLANS = Collections.synchronizedMap(new WeakHashMap<>());

    private ErrorSources() {}

    /** An error keeps the first plan that it is noted with, since a hook may throw the error of another model. */
    public static <E extends RuntimeException> E noted(E error, Plan plan) {
        if (error instanceof UrvaException) {
            PLANS.putIfAbsent(error, plan);
        }
        return error;
    }

    public static @Nullable Plan planOf(Throwable error) {
        return PLANS.get(error);
    }
}
