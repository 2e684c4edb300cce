package dev.urva.internal.scalar;

import java.time.LocalTime;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.bson.BsonDateTime;
import org.bson.BsonObjectId;
import org.bson.BsonRegularExpression;
import org.bson.BsonValue;
import org.bson.codecs.Codec;
import org.bson.codecs.PatternCodec;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** A type that casts and stores its values in a way of its own. */
public record CustomScalar(
        String label,
        Class<?> javaType,
        @Nullable Basic stored,
        boolean adjustsOwnValues,
        Function<Object, @Nullable Object> caster,
        Function<Object, BsonValue> encoder)
        implements ScalarType {
    private static final Pattern LATE_FLAG = Pattern.compile("[^\\\\]\\(\\?[idmsuxU-]+\\)");

    /** A String that is stored as an ObjectId. */
    public static final ScalarType HEX_ID = new CustomScalar(
            Basic.OBJECT_ID.label(),
            String.class,
            Basic.OBJECT_ID,
            true,
            value -> String.valueOf(Basic.OBJECT_ID.cast(value)),
            value -> new BsonObjectId(new ObjectId((String) value)));

    /** Stored as the driver stores it: a date on 1 January 1970, UTC. */
    static final ScalarType TIME_OF_DAY = new CustomScalar(
            "LocalTime",
            LocalTime.class,
            Basic.DATE,
            true,
            value -> Dates.toTimeOfDay(value).truncatedTo(ChronoUnit.MILLIS),
            value -> new BsonDateTime(((LocalTime) value).getLong(ChronoField.MILLI_OF_DAY)));

    /** A BSON regular expression, with the driver's letters for the flags. */
    static final ScalarType PATTERN = new CustomScalar(
            "Pattern",
            Pattern.class,
            null,
            true,
            CustomScalar::toPattern,
            value -> Bsons.encode(new PatternCodec(), (Pattern) value));

    private static Pattern toPattern(Object value) {
        Pattern pattern = value instanceof CharSequence text
                ? Pattern.compile(text.toString())
                : value instanceof BsonRegularExpression stored
                        ? Bsons.decode(new PatternCodec(), stored)
                        : value instanceof Pattern given ? given : null;
        if (pattern == null) {
            throw CastException.wrongType(value, "a pattern");
        }
        if (pattern.pattern().indexOf('\0') >= 0) {
            throw new CastException("a stored pattern cannot hold a NUL; write it as \\0");
        }
        // Pattern.flags() shows a flag that is switched on midway as if it held from the start.
        if (!(value instanceof BsonRegularExpression)
                && pattern.flags() != 0
                && LATE_FLAG.matcher(pattern.pattern()).find()) {
            throw new CastException(
                    "a flag that is set inside a pattern cannot be stored; put it first, or scope it as in (?i:b)");
        }
        return pattern;
    }

    /** Returns the type of what a user's driver codec writes and reads. */
    public static <J> ScalarType by(Codec<J> codec) {
        Class<J> type = codec.getEncoderClass();
        Function<Object, BsonValue> encoder = value -> Bsons.encode(codec, type.cast(value));
        return new CustomScalar(type.getSimpleName(), type, null, false, value -> cast(codec, value), encoder);
    }

    private static @Nullable Object cast(Codec<?> codec, Object value) {
        if (codec.getEncoderClass().isInstance(value)) {
            return value;
        }
        // A codec for UUIDs says only in which order their bytes are stored.
        if (codec.getEncoderClass() == UUID.class && value instanceof CharSequence) {
            return Basic.UUID.cast(value);
        }
        BsonValue bson = Bsons.wrap(value);
        if (bson == null) {
            throw CastException.wrongType(value, codec.getEncoderClass().getSimpleName());
        }
        return Bsons.decode(codec, bson);
    }

    @Override
    public @Nullable Object cast(Object value) {
        return caster.apply(value);
    }

    @Override
    public BsonValue toBson(Object value) {
        return encoder.apply(value);
    }
}
