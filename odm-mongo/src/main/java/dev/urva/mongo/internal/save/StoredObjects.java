package dev.urva.mongo.internal.save;

import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.store.Store;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** The stored documents of some mapped objects, read together. An object of which it knows nothing makes its own read. */
public final class StoredObjects {
    private static final int IDS_PER_QUERY = 10_000;

    private final Store<?> store;
    private final Map<BsonValue, RawBsonDocument> found = new HashMap<>();

    /** False if the server took some id for another, as under a collation, so that a miss here shows nothing. */
    private final boolean isExact;

    public StoredObjects(Store<?> store, List<?> values) {
        this.store = store;
        List<BsonValue> ids = values.stream()
                .flatMap(value -> formsOf(value).stream())
                .distinct()
                .toList();
        for (int from = 0; from < ids.size(); from += IDS_PER_QUERY) {
            store.wire(store.settings())
                    .currentAll(ids.subList(from, Math.min(ids.size(), from + IDS_PER_QUERY)), new BsonDocument())
                    .forEach(stored -> found.put(stored.get(Plan.ID), stored));
        }
        isExact = new HashSet<>(ids).containsAll(found.keySet());
    }

    /** Returns each form that an object's id may be stored in, today's first. */
    private List<BsonValue> formsOf(Object value) {
        Plan plan = store.basePlan.planOf(value);
        Object id = plan.isTyped() ? plan.valueOf(value, Plan.ID) : null;
        if (id == null) {
            return List.of();
        }
        return Stream.concat(
                        store.scope.storedForms(Encoder.toBson(plan.nodes[plan.slotOf(Plan.ID)], id)).stream(),
                        Stream.ofNullable(ObjectToSave.olderFormOf(id)))
                .toList();
    }

    public @Nullable RawBsonDocument of(Object value) {
        return formsOf(value).stream()
                .map(found::get)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    /** Whether an object has an id that is free, and no version that says it was stored. */
    public boolean isNew(Object value) {
        return isExact
                && !formsOf(value).isEmpty()
                && of(value) == null
                && NewValues.isUnversioned(store.basePlan.planOf(value), value);
    }
}
