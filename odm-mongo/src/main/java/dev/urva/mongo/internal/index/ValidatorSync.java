package dev.urva.mongo.internal.index;

import com.mongodb.MongoCommandException;
import com.mongodb.client.model.ValidationAction;
import com.mongodb.client.model.ValidationLevel;
import java.util.Set;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Installs a schema's rules as the collection's validator. A level or action that is null stays as it is. */
public record ValidatorSync(
        Catalog catalog,
        @Nullable ValidationLevel level,
        @Nullable ValidationAction action,
        boolean replacesAny) {
    /** What another call at the same time can cause: no collection, a collection, a write conflict, another change under way. */
    private static final Set<Integer> RACES = Set.of(26, 48, 112, 117);

    private static final int MAX_TRIES = 10;
    private static final Logger LOG = LoggerFactory.getLogger("dev.urva.mongo.Model");

    public void install(BsonDocument rules) {
        BsonDocument wanted = new BsonDocument("validator", OwnValidator.of(rules));
        if (level != null) {
            wanted.put("validationLevel", new BsonString(level.getValue()));
        }
        if (action != null) {
            wanted.put("validationAction", new BsonString(action.getValue()));
        }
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
        requireReplaceable(options.getDocument("validator", new BsonDocument()));
        if (!options.entrySet().containsAll(wanted.entrySet())) {
            catalog.change("collMod", wanted);
        }
        if ((level == null && new BsonString("off").equals(options.get("validationLevel")))
                || (action == null && new BsonString("warn").equals(options.get("validationAction")))) {
            LOG.warn(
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
        if (!replacesAny && !present.isEmpty() && !OwnValidator.is(present)) {
            throw new IllegalStateException(
                    "Collection `" + catalog.collection()
                            + "` has a validator that syncValidator() did not install, and it was left as it is; move its rules into the schema, and pass replaceValidator()");
        }
    }
}
