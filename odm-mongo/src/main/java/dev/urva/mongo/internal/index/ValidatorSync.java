package dev.urva.mongo.internal.index;

import com.mongodb.MongoCommandException;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;

/** Installs a schema's rules as the collection's validator. A level or action that is not set stays as it is. */
public record ValidatorSync(Catalog catalog, Settings settings) {
    /** What another call at the same time can cause: no collection, a collection, a write conflict, another change under way. */
    private static final Set<Integer> RACES = Set.of(26, 48, 112, 117);

    private static final int MAX_TRIES = 10;

    private static final String SCHEMA = "$jsonSchema";

    private static final Set<String> ROOT_KEYWORDS = Set.of("bsonType", "required", "properties", "anyOf", "allOf");

    private static final Set<BsonValue> TYPES = Stream.of(
                    "array", "object", "string", "objectId", "number", "bool", "date", "binData", "null")
            .map(BsonString::new)
            .collect(Collectors.toUnmodifiableSet());

    public void install(BsonDocument rules) {
        BsonDocument wanted = new BsonDocument("validator", marked(rules));
        Optional.ofNullable(settings.get(Setting.VALIDATION_LEVEL))
                .ifPresent(level -> wanted.put("validationLevel", new BsonString(level.getValue())));
        Optional.ofNullable(settings.get(Setting.VALIDATION_ACTION))
                .ifPresent(action -> wanted.put("validationAction", new BsonString(action.getValue())));
        for (int tries = 1; ; tries++) {
            try {
                apply(wanted);
                return;
            } catch (MongoCommandException e) {
                if (!RACES.contains(e.getCode()) || tries == MAX_TRIES) {
                    throw e;
                }
            }
        }
    }

    private void apply(BsonDocument wanted) {
        BsonDocument options;
        try {
            options = catalog.options();
        } catch (Catalog.Forbidden mayNotLook) {
            if (!settings.get(Setting.REPLACE_VALIDATOR)) {
                throw new IllegalStateException(
                        "The user has no right to `listCollections`, so `" + catalog.collection()
                                + "` may have someone else's validator; grant it, or pass replaceValidator()",
                        mayNotLook);
            }
            applyUnseen(wanted);
            return;
        }
        if (options == null) {
            catalog.change("create", wanted);
            return;
        }
        if (options.containsKey("viewOn") || options.containsKey("timeseries")) {
            throw new IllegalStateException("`" + catalog.collection()
                    + "` is a view or a time series, which the server gives no validator; use runValidators()");
        }
        requireReplaceable(options.getDocument("validator", new BsonDocument()));
        if (!options.entrySet().containsAll(wanted.entrySet())) {
            catalog.change("collMod", wanted);
        }
        options.keySet().removeAll(wanted.keySet());
        if (new BsonString("off").equals(options.get("validationLevel"))
                || new BsonString("warn").equals(options.get("validationAction"))) {
            Catalog.LOG.warn(
                    "The validation level or action of `{}` lets invalid documents in, and was left as it is",
                    catalog.collection());
        }
    }

    private void applyUnseen(BsonDocument wanted) {
        try {
            catalog.change("collMod", wanted);
        } catch (MongoCommandException e) {
            if (e.getCode() != Catalog.NO_COLLECTION) {
                throw e;
            }
            catalog.change("create", wanted);
        }
    }

    private void requireReplaceable(BsonDocument present) {
        if (!settings.get(Setting.REPLACE_VALIDATOR) && !present.isEmpty() && !isOwn(present)) {
            throw new IllegalStateException(
                    "Collection `" + catalog.collection()
                            + "` has a validator that syncValidator() did not install, and it was left as it is; move its rules into the schema, and pass replaceValidator()");
        }
    }

    /** The comment holds a digest of the rules, so that an edit by hand shows. */
    private static BsonDocument marked(BsonDocument rules) {
        String mark = "urva:" + UUID.nameUUIDFromBytes(rules.toJson().getBytes(StandardCharsets.UTF_8));
        return new BsonDocument(SCHEMA, rules).append("$comment", new BsonString(mark));
    }

    /** Tells a validator that was exported from a schema from one that someone wrote. */
    private static boolean isOwn(BsonDocument validator) {
        return validator.get(SCHEMA) instanceof BsonDocument rules
                && (validator.equals(marked(rules)) || (validator.size() == 1 && isFormat1(rules)));
    }

    /** Format 1 has no mark. It has no titles or descriptions either, and gives each type as a list, in a few broad names. */
    private static boolean isFormat1(BsonDocument rules) {
        Collection<BsonValue> paths =
                rules.get("properties") instanceof BsonDocument properties ? properties.values() : List.of();
        return ROOT_KEYWORDS.containsAll(rules.keySet())
                && new BsonString("object").equals(rules.get("bsonType"))
                && paths.stream().allMatch(ValidatorSync::isFormat1Path)
                && paths.stream().anyMatch(path -> path.asDocument().containsKey("bsonType"));
    }

    private static boolean isFormat1Path(BsonValue path) {
        return path instanceof BsonDocument keywords
                && Stream.of("title", "description", "type").noneMatch(keywords::containsKey)
                && keywords.get("bsonType", new BsonArray()) instanceof BsonArray types
                && TYPES.containsAll(types);
    }
}
