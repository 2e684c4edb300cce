package dev.urva.internal.scalar;

import org.bson.BsonValue;
import org.bson.BsonWriter;
import org.bson.codecs.Codec;
import org.bson.codecs.DecoderContext;
import org.bson.codecs.EncoderContext;
import org.jspecify.annotations.Nullable;

/** A Java type that a user's driver codec writes and reads. */
public record Coded<J>(Codec<J> codec) implements ScalarType {
    @Override
    public String label() {
        return javaType().getSimpleName();
    }

    @Override
    public Class<?> javaType() {
        return codec.getEncoderClass();
    }

    @Override
    public @Nullable Basic stored() {
        return null;
    }

    @Override
    public @Nullable Object cast(Object value) {
        if (javaType().isInstance(value)) {
            return value;
        }
        BsonValue bson = Bsons.wrap(value);
        if (bson == null) {
            throw CastException.wrongType(value, label());
        }
        return codec.decode(Bsons.readerAt(bson), DecoderContext.builder().build());
    }

    @Override
    public void write(BsonWriter writer, Object value) {
        codec.encode(
                writer,
                codec.getEncoderClass().cast(value),
                EncoderContext.builder().build());
    }

    @Override
    public boolean adjustsOwnValues() {
        return false;
    }
}
