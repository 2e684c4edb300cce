package dev.urva.mongo.internal.index;

import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;

/** Tells the validators that were exported from a schema from those that someone wrote. */
final class OwnValidator {
    private static final String SCHEMA = "$jsonSchema";
    private static final Set<String> ROOT_KEYWORDS = Set.of("bsonType", "required", "properties", "anyOf", "allOf");
    private static final Set<BsonValue> TYPES = Stream.of(
                    "array", "object", "string", "objectId", "number", "bool", "date", "binData", "null")
            .map(BsonString::new)
            .collect(Collectors.toUnmodifiableSet());

    private OwnValidator() {}

    /** The comment holds a digest of the rules, so that an edit by hand shows. */
    static BsonDocument of(BsonDocument rules) {
        String mark = "urva:" + UUID.nameUUIDFromBytes(rules.toJson().getBytes(StandardCharsets.UTF_8));
        return new BsonDocument(SCHEMA, rules).append("$comment", new BsonString(mark));
    }

    static boolean is(BsonDocument validator) {
        return validator.get(SCHEMA) instanceof BsonDocument rules
                && (validator.equals(of(rules)) || (validator.size() == 1 && isFormat1(rules)));
    }

    /** Format 1 has no mark. It has no titles or descriptions either, and gives each type as a list, in a few broad names. */
    private static boolean isFormat1(BsonDocument rules) {
        Collection<BsonValue> paths =
                rules.get("properties") instanceof BsonDocument properties ? properties.values() : List.of();
        return ROOT_KEYWORDS.containsAll(rules.keySet())
                && new BsonString("object").equals(rules.get("bsonType"))
                && paths.stream().allMatch(OwnValidator::isFormat1Path)
                && paths.stream().anyMatch(path -> path.asDocument().containsKey("bsonType"));
    }

    private static boolean isFormat1Path(BsonValue path) {
        return path instanceof BsonDocument keywords
                && Stream.of("title", "description", "type").noneMatch(keywords::containsKey)
                && keywords.get("bsonType", new BsonArray()) instanceof BsonArray types
                && TYPES.containsAll(types);
    }
}
