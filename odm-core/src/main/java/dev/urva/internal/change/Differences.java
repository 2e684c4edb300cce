package dev.urva.internal.change;

import dev.urva.internal.scalar.Bsons;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.bson.BsonBinaryReader;
import org.bson.BsonDocument;
import org.bson.BsonType;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * Two stored forms, less the top-level fields in which they agree byte for byte, so that those are never decoded.
 */
public record Differences(BsonDocument before, BsonDocument after) {
    /** The field named {@code kept} stays in both in any case. */
    public static Differences of(RawBsonDocument before, RawBsonDocument after, @Nullable String kept) {
        Map<String, ByteBuffer> old = fieldsOf(before);
        Map<String, ByteBuffer> fresh = fieldsOf(after);
        return new Differences(unlike(old, fresh, kept), unlike(fresh, old, kept));
    }

    private static BsonDocument unlike(
            Map<String, ByteBuffer> fields, Map<String, ByteBuffer> others, @Nullable String kept) {
        List<ByteBuffer> differing = new ArrayList<>();
        int size = Integer.BYTES + 1;
        for (Map.Entry<String, ByteBuffer> field : fields.entrySet()) {
            if (field.getKey().equals(kept) || !field.getValue().equals(others.get(field.getKey()))) {
                differing.add(field.getValue().duplicate());
                size += field.getValue().remaining();
            }
        }
        ByteBuffer document =
                ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN).putInt(size);
        differing.forEach(document::put);
        return Bsons.tree(new RawBsonDocument(document.array()));
    }

    /** Returns the bytes of each field, with its type and name. */
    private static Map<String, ByteBuffer> fieldsOf(RawBsonDocument document) {
        ByteBuffer bytes = Bsons.bytes(document).slice();
        Map<String, ByteBuffer> fields = new LinkedHashMap<>();
        try (BsonBinaryReader reader = new BsonBinaryReader(bytes.duplicate())) {
            reader.readStartDocument();
            int start = Integer.BYTES;
            while (reader.readBsonType() != BsonType.END_OF_DOCUMENT) {
                String name = reader.readName();
                reader.skipValue();
                int end = reader.getBsonInput().getPosition();
                fields.put(name, bytes.slice(start, end - start));
                start = end;
            }
        }
        return fields;
    }
}
