package dev.urva.benchmarks;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.bson.BsonReader;
import org.bson.BsonType;
import org.bson.BsonWriter;
import org.bson.RawBsonDocument;
import org.bson.codecs.Codec;
import org.bson.codecs.DecoderContext;
import org.bson.codecs.EncoderContext;
import org.bson.types.ObjectId;

/** The codec that a team would write for itself. */
final class HandCodec implements Codec<Order> {
    static <T> RawBsonDocument toRaw(Codec<T> codec, T value) {
        return new RawBsonDocument(value, codec);
    }

    @Override
    public Class<Order> getEncoderClass() {
        return Order.class;
    }

    @Override
    public void encode(BsonWriter writer, Order order, EncoderContext context) {
        writer.writeStartDocument();
        writer.writeObjectId("_id", requireNonNull(order.id()));
        writer.writeString("email", order.email());
        writer.writeString("status", order.status().name());
        writer.writeInt64("totalCents", order.totalCents());
        writer.writeDateTime("createdAt", order.createdAt().toEpochMilli());
        writer.writeStartDocument("address");
        writer.writeString("street", order.address().street());
        writer.writeString("city", order.address().city());
        writer.writeString("zip", order.address().zip());
        writer.writeEndDocument();
        writer.writeStartArray("lines");
        for (Order.Line line : order.lines()) {
            writer.writeStartDocument();
            writer.writeString("sku", line.sku());
            writer.writeInt32("qty", line.qty());
            writer.writeInt64("priceCents", line.priceCents());
            writer.writeEndDocument();
        }
        writer.writeEndArray();
        writer.writeStartArray("tags");
        for (String tag : order.tags()) {
            writer.writeString(tag);
        }
        writer.writeEndArray();
        writer.writeEndDocument();
    }

    @Override
    public Order decode(BsonReader reader, DecoderContext context) {
        reader.readStartDocument();
        ObjectId id = reader.readObjectId("_id");
        String email = reader.readString("email");
        Order.Status status = Order.Status.valueOf(reader.readString("status"));
        long total = reader.readInt64("totalCents");
        Instant createdAt = Instant.ofEpochMilli(reader.readDateTime("createdAt"));
        reader.readName("address");
        reader.readStartDocument();
        Order.Address address =
                new Order.Address(reader.readString("street"), reader.readString("city"), reader.readString("zip"));
        reader.readEndDocument();
        List<Order.Line> lines = new ArrayList<>();
        reader.readName("lines");
        reader.readStartArray();
        while (reader.readBsonType() != BsonType.END_OF_DOCUMENT) {
            reader.readStartDocument();
            lines.add(
                    new Order.Line(reader.readString("sku"), reader.readInt32("qty"), reader.readInt64("priceCents")));
            reader.readEndDocument();
        }
        reader.readEndArray();
        List<String> tags = new ArrayList<>();
        reader.readName("tags");
        reader.readStartArray();
        while (reader.readBsonType() != BsonType.END_OF_DOCUMENT) {
            tags.add(reader.readString());
        }
        reader.readEndArray();
        reader.readEndDocument();
        return new Order(id, email, status, total, createdAt, address, lines, tags);
    }
}
