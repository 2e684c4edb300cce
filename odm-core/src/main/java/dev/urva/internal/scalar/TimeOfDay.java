package dev.urva.internal.scalar;

import dev.urva.internal.text.Blanks;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import org.bson.BsonWriter;

/** A {@link LocalTime}, stored as the driver stores it: a date on 1 January 1970, UTC. */
final class TimeOfDay implements ScalarType {
    @Override
    public String label() {
        return "LocalTime";
    }

    @Override
    public Class<?> javaType() {
        return LocalTime.class;
    }

    @Override
    public Basic stored() {
        return Basic.DATE;
    }

    @Override
    public Object cast(Object value) {
        if (value instanceof LocalTime time) {
            return time.truncatedTo(ChronoUnit.MILLIS);
        }
        if (value instanceof Instant instant) {
            return cast(LocalTime.ofInstant(instant, ZoneOffset.UTC));
        }
        if (value instanceof CharSequence text) {
            return cast(LocalTime.parse(Blanks.trim(text.toString())));
        }
        throw CastException.wrongType(value, "a time of day");
    }

    @Override
    public void write(BsonWriter writer, Object value) {
        writer.writeDateTime(((LocalTime) value).getLong(ChronoField.MILLI_OF_DAY));
    }

    @Override
    public boolean adjustsOwnValues() {
        return true;
    }
}
