package dev.urva.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.urva.error.FieldError;
import dev.urva.error.StoredValueException;
import dev.urva.internal.scalar.Bsons;
import org.bson.BsonDocument;
import org.bson.BsonReader;
import org.bson.BsonReaderMark;
import org.bson.BsonWriter;
import org.bson.codecs.BsonDocumentCodec;
import org.bson.codecs.Codec;
import org.bson.codecs.DecoderContext;
import org.bson.codecs.EncoderContext;

/** A plan as a driver codec. It streams, and runs neither hooks nor rules. */
public final class PlanCodec<T> implements Codec<T> {
    private final Plan plan;
    private final Class<T> type;
    private final String collection;

    public PlanCodec(Plan plan, Class<T> type, String collection) {
        this.plan = plan;
        this.type = type;
        this.collection = collection;
    }

    @Override
    public Class<T> getEncoderClass() {
        return type;
    }

    @Override
    public void encode(BsonWriter writer, T value, EncoderContext context) {
        ObjectCodec.write(plan.planOf(value), writer, value);
    }

    @Override
    public T decode(BsonReader reader, DecoderContext context) {
        return read(reader, Reading.LOAD);
    }

    /** Reads a document, and throws if it cannot be made into the class. */
    public T read(BsonReader reader, Reading reading) {
        BsonReaderMark start = plan.isTyped() ? reader.getMark() : null;
        Object value = ObjectCodec.read(plan, reader, reading);
        if (!(value instanceof Miscast)) {
            return type.cast(value);
        }
        requireNonNull(start).reset();
        BsonDocument stored =
                new BsonDocumentCodec().decode(reader, DecoderContext.builder().build());
        FieldError error = Validation.of(plan, value, Validation.Depth.CASTS)
                .errors()
                .values()
                .iterator()
                .next();
        throw new StoredValueException(collection, Bsons.plain(stored.get(Plan.ID)), error);
    }
}
