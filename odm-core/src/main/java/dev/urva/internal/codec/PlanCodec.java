package dev.urva.internal.codec;

import dev.urva.error.StoredValueException;
import dev.urva.error.ValidationResult;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.validate.Validation;
import org.bson.AbstractBsonReader;
import org.bson.BsonBinaryReader;
import org.bson.BsonBinaryWriter;
import org.bson.BsonDocument;
import org.bson.BsonReader;
import org.bson.BsonType;
import org.bson.BsonWriter;
import org.bson.RawBsonDocument;
import org.bson.codecs.Codec;
import org.bson.codecs.DecoderContext;
import org.bson.codecs.EncoderContext;
import org.bson.codecs.RawBsonDocumentCodec;
import org.bson.io.BsonInput;
import org.bson.io.BsonInputMark;
import org.jspecify.annotations.Nullable;

/** A plan as a driver codec. It runs neither hooks nor rules. */
public record PlanCodec<T>(Plan plan, Class<T> type, String collection) implements Codec<T> {
    @Override
    public Class<T> getEncoderClass() {
        return type;
    }

    @Override
    public void encode(BsonWriter writer, T value, EncoderContext context) {
        // Any other writer wants to see the fields: the driver's own picks out the id of an inserted document.
        if (writer instanceof BsonBinaryWriter) {
            writer.pipe(new BsonBinaryReader(Bsons.bytes(Encoder.encode(plan, value))));
        } else {
            Bsons.write(writer, Bsons.tree(Encoder.encode(plan, value)));
        }
    }

    @Override
    public T decode(BsonReader reader, DecoderContext context) {
        return read(rawFrom(reader, context), null);
    }

    /** Takes a document from a reader, by one copy of its bytes where that can be done. */
    private static RawBsonDocument rawFrom(BsonReader reader, DecoderContext context) {
        boolean atValue = reader instanceof BsonBinaryReader binary
                && (binary.getState() == AbstractBsonReader.State.INITIAL
                        ? binary.readBsonType() == BsonType.DOCUMENT
                        : binary.getState() == AbstractBsonReader.State.VALUE
                                && binary.getCurrentBsonType() == BsonType.DOCUMENT);
        return atValue ? take((BsonBinaryReader) reader) : new RawBsonDocumentCodec().decode(reader, context);
    }

    private static RawBsonDocument take(BsonBinaryReader reader) {
        BsonInput input = reader.getBsonInput();
        int start = input.getPosition();
        BsonInputMark mark = input.getMark(Integer.MAX_VALUE);
        // Skipping first moves the reader's state on, and has it check the size.
        reader.skipValue();
        byte[] bytes = new byte[input.getPosition() - start];
        mark.reset();
        input.readBytes(bytes);
        return new RawBsonDocument(bytes);
    }

    /** Reads a document, and throws if it cannot be made into the class. Without {@code links}, a link is a stand-in. */
    public T read(RawBsonDocument stored, Decoder.@Nullable Links links) {
        return read(stored, links, null);
    }

    /** {@code onFilled} hears if the class fills an absent field with what may differ on the next load. */
    public T read(RawBsonDocument stored, Decoder.@Nullable Links links, @Nullable Runnable onFilled) {
        Object value = Decoder.read(plan, stored, Reading.LOAD, links, onFilled);
        if (value instanceof Miscast) {
            throw unfit(Bsons.plain(stored.get(Plan.ID)), Validation.of(plan, value, Validation.Depth.CASTS), stored);
        }
        return type.cast(value);
    }

    public StoredValueException unfit(@Nullable Object id, ValidationResult faults, @Nullable BsonDocument stored) {
        return new StoredValueException(
                collection, id, faults.errors().values().iterator().next(), stored);
    }
}
