package dev.urva.internal.scalar;

import java.sql.Date;
import java.sql.Time;
import java.sql.Timestamp;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The {@code java.sql} dates, each as the instant that it holds. Only a class that has one loads this, so the module is optional. */
final class SqlScalars {
    private static final Map<Class<?>, ScalarType> TYPES = Map.of(
            Date.class, JavaScalars.date(Date.class, at -> new Date(at.toEpochMilli())),
            Time.class, JavaScalars.date(Time.class, at -> new Time(at.toEpochMilli())),
            Timestamp.class, JavaScalars.date(Timestamp.class, Timestamp::from));

    private SqlScalars() {}

    static @Nullable ScalarType of(Class<?> type) {
        return TYPES.get(type);
    }
}
