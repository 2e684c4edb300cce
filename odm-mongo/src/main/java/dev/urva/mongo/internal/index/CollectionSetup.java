package dev.urva.mongo.internal.index;

import com.mongodb.MongoCommandException;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import java.util.List;
import org.bson.BsonDocument;
import org.bson.BsonNumber;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Creates a collection with its declared options. The server cannot give them to one that exists, so that must have them. */
record CollectionSetup(Catalog catalog, BsonDocument declared) {
    private static final int EXISTS = 48;

    /** Older servers round the size of a capped collection up to a multiple of this. */
    private static final int SIZE_STEP = 256;

    private static final int LEAST_SIZE = 4096;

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

    void run() {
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
}
