package dev.urva.mongo.internal.index;

import com.mongodb.MongoCommandException;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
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
import org.bson.BsonNumber;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Gives a collection its options: those that its schema declares, and a validator. */
record CollectionSetup(Catalog catalog, BsonDocument declared) {
    private static final int EXISTS = 48;

    /** Older servers round the size of a capped collection up to a multiple of this. */
    private static final int SIZE_STEP = 256;

    private static final int LEAST_SIZE = 4096;

    /** What another call at the same time can cause: no collection, a collection, a write conflict, another change under way. */
    private static final Set<Integer> RACES = Set.of(26, 48, 112, 117);

    private static final int MAX_TRIES = 10;

    private static final String SCHEMA = "$jsonSchema";

    private static final Set<String> ROOT_KEYWORDS = Set.of("bsonType", "required", "properties", "anyOf", "allOf");

    private static final Set<BsonValue> TYPES = Stream.of(
                    "array", "object", "string", "objectId", "number", "bool", "date", "binData", "null")
            .map(BsonString::new)
            .collect(Collectors.toUnmodifiableSet());

    /** Returns a schema's options, with stored names for the paths of a time series. */
    static BsonDocument declaredBy(Plan plan) {
        BsonDocument options = Bsons.tree(plan.spec.collectionOptions);
        BsonDocument series = options.getDocument("timeseries", new BsonDocument());
        for (String role : List.of("timeField", "metaField")) {
            series.computeIfPresent(role, (unused, name) -> {
                String path = plan.storedPath(name.asString().getValue());
                if (!Paths.isSafeKey(path) || plan.resolve(path).node() == null) {
                    throw new IllegalArgumentException(
                            "Path `" + Display.line(path) + "` of the time series is no top-level path of the schema");
                }
                return new BsonString(path);
            });
        }
        return options;
    }

    /** The server cannot give the declared options to a collection that exists, so that must have them. */
    void create() {
        if (isDone()) {
            return;
        }
        try {
            catalog.change("create", declared);
        } catch (MongoCommandException e) {
            if (e.getCode() != EXISTS || !isDone()) {
                throw e;
            }
        }
    }

    /** Throws if the collection exists with other options. */
    boolean isDone() {
        BsonDocument existing = declared.isEmpty() ? declared : catalog.options();
        if (existing == null) {
            return false;
        }
        declared.forEach((name, wanted) -> {
            if (!agrees(name, wanted, existing.get(name))) {
                throw new IllegalStateException("`" + catalog.collection() + "` exists with the options "
                        + existing.toJson() + ", but its schema declares " + new BsonDocument(name, wanted).toJson()
                        + "; change the collection, or copy its documents into a new one");
            }
        });
        return true;
    }

    /** The server lists the details that were left to it too. */
    private static boolean agrees(String name, BsonValue wanted, @Nullable BsonValue existing) {
        if (wanted instanceof BsonDocument details && existing instanceof BsonDocument listed) {
            return details.entrySet().stream()
                    .allMatch(each -> agrees(each.getKey(), each.getValue(), listed.get(each.getKey())));
        }
        if (wanted instanceof BsonNumber one && existing instanceof BsonNumber other) {
            long rounded = Math.max(LEAST_SIZE, (one.longValue() + SIZE_STEP - 1) / SIZE_STEP * SIZE_STEP);
            return other.longValue() == one.longValue() || (name.equals("size") && other.longValue() == rounded);
        }
        return wanted.equals(existing);
    }

    /** Installs a schema's rules as the validator. A level or action that is not set stays as it is. */
    void installValidator(BsonDocument rules, Settings settings) {
        BsonDocument wanted = new BsonDocument("validator", marked(rules));
        Optional.ofNullable(settings.get(Setting.VALIDATION_LEVEL))
                .ifPresent(level -> wanted.put("validationLevel", new BsonString(level.getValue())));
        Optional.ofNullable(settings.get(Setting.VALIDATION_ACTION))
                .ifPresent(action -> wanted.put("validationAction", new BsonString(action.getValue())));
        for (int tries = 1; ; tries++) {
            try {
                apply(wanted, settings.get(Setting.REPLACE_VALIDATOR));
                return;
            } catch (MongoCommandException e) {
                if (!RACES.contains(e.getCode()) || tries == MAX_TRIES) {
                    throw e;
                }
            }
        }
    }

    private void apply(BsonDocument wanted, boolean replacesAny) {
        BsonDocument options;
        try {
            options = catalog.options();
        } catch (Catalog.Forbidden mayNotLook) {
            if (!replacesAny) {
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
        BsonDocument present = options.getDocument("validator", new BsonDocument());
        if (!replacesAny && !present.isEmpty() && !isOwn(present)) {
            throw new IllegalStateException(
                    "Collection `" + catalog.collection()
                            + "` has a validator that syncValidator() did not install, and it was left as it is; move its rules into the schema, and pass replaceValidator()");
        }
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
                && paths.stream().allMatch(CollectionSetup::isFormat1Path)
                && paths.stream().anyMatch(path -> path.asDocument().containsKey("bsonType"));
    }

    private static boolean isFormat1Path(BsonValue path) {
        return path instanceof BsonDocument keywords
                && Stream.of("title", "description", "type").noneMatch(keywords::containsKey)
                && keywords.get("bsonType", new BsonArray()) instanceof BsonArray types
                && TYPES.containsAll(types);
    }
}
