package dev.urva.conformance;

import com.mongodb.MongoClientSettings;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Collection;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.bson.Document;
import org.bson.UuidRepresentation;
import org.bson.codecs.configuration.CodecRegistries;
import org.bson.codecs.configuration.CodecRegistry;
import org.bson.types.Decimal128;
import org.bson.types.ObjectId;

/** Reads and compares the values of recorded cases. */
final class CaseValues {
    static final CodecRegistry CODECS = CodecRegistries.withUuidRepresentation(
            MongoClientSettings.getDefaultCodecRegistry(), UuidRepresentation.STANDARD);

    private CaseValues() {}

    static Document parse(String line) {
        return Document.parse(line, CODECS.get(Document.class));
    }

    static boolean matches(Object expected, Object actual) {
        if (expected instanceof Map<?, ?> map && map.containsKey("$generated")) {
            return map.get("$generated").equals("date")
                    ? actual instanceof Date || actual instanceof Instant
                    : actual instanceof ObjectId;
        }
        if (expected instanceof Map<?, ?> map) {
            return actual instanceof Map<?, ?> other
                    && map.keySet().equals(other.keySet())
                    && map.keySet().stream().allMatch(key -> matches(map.get(key), other.get(key)));
        }
        if (expected instanceof List<?> list) {
            return actual instanceof List<?> other
                    && list.size() == other.size()
                    && IntStream.range(0, list.size()).allMatch(i -> matches(list.get(i), other.get(i)));
        }
        if (expected instanceof Decimal128 decimal) {
            return decimal.equals(actual instanceof BigDecimal exact ? new Decimal128(exact) : actual);
        }
        if (expected instanceof Number number) {
            return actual instanceof Number other
                    && new BigDecimal(number.toString()).compareTo(new BigDecimal(other.toString())) == 0;
        }
        if (expected instanceof Date date && actual instanceof Instant instant) {
            return date.toInstant().equals(instant);
        }
        return Objects.equals(expected, actual);
    }

    /** The recordings leave out a nested path with nothing in it, which an {@code $unset} may leave behind. */
    static Document withoutEmptyNested(Document schema, Document stored) {
        schema.get("paths", Document.class).forEach((name, path) -> {
            Document spec = (Document) path;
            dropEmptyNestedBelow(spec, stored.get(name));
            if (spec.get("type").equals("Nested")) {
                stored.remove(name, new Document());
            }
        });
        return stored;
    }

    private static void dropEmptyNestedBelow(Document spec, Object value) {
        if (spec.get("of") instanceof Document member) {
            Collection<?> members =
                    value instanceof Document map ? map.values() : value instanceof List<?> list ? list : List.of();
            members.forEach(each -> dropEmptyNestedBelow(member, each));
        } else if (value instanceof Document fields && (spec.containsKey("paths") || spec.containsKey("schema"))) {
            withoutEmptyNested(spec.get("schema", spec), fields);
        }
    }
}
