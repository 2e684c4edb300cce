package dev.urva.mongo.internal.batch;

import dev.urva.internal.plan.Plan;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.stamp.Versions;
import dev.urva.mongo.internal.store.Store;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** The stored documents of the mapped objects in a batch, read together. An object of which it knows nothing makes its own read. */
final class StoredObjects {
    private static final int VALUES_PER_QUERY = 1000;

    private final Store<?> store;
    private final List<?> values;

    /** For each value, the forms that its id may be stored in. */
    private final List<List<BsonValue>> forms = new ArrayList<>();

    private final Map<BsonValue, RawBsonDocument> found = new HashMap<>();

    /** False if the server took some id for another, as under a collation, so that a miss here shows nothing. */
    private final boolean isExact;

    StoredObjects(Store<?> store, List<?> values) {
        this.store = store;
        this.values = values;
        Set<Object> distinct = new HashSet<>();
        for (Object value : values) {
            Object id = store.basePlan.isTyped() ? store.basePlan.valueOf(value, Plan.ID) : null;
            // Each is compared with the document as it was read before, not as the other leaves it.
            if (id != null && !distinct.add(id)) {
                throw new IllegalArgumentException("saveAll was given two objects with the id " + Display.of(id));
            }
            forms.add(id == null ? List.of() : store.formsOfId(id));
        }
        Set<BsonValue> asked = new HashSet<>();
        for (int from = 0; from < values.size(); from += VALUES_PER_QUERY) {
            List<Object> part = new ArrayList<>();
            List<BsonValue> ids = new ArrayList<>();
            for (int index = from; index < Math.min(values.size(), from + VALUES_PER_QUERY); index++) {
                if (ids.addAll(forms.get(index))) {
                    part.add(values.get(index));
                }
            }
            if (asked.addAll(ids)) {
                store.driver(store.settings())
                        .currentAll(ids, part.size(), store.shardKeyOf(part))
                        .forEach(stored -> found.put(stored.get(Plan.ID), stored));
            }
        }
        isExact = asked.containsAll(found.keySet());
    }

    @Nullable
    RawBsonDocument of(int index) {
        return forms.get(index).stream()
                .map(found::get)
                .filter(stored -> stored != null && store.scope.includes(stored))
                .findFirst()
                .orElse(null);
    }

    /** Whether an object has an id that is free, and neither a version nor a baseline that says it was stored. */
    boolean isNew(int index) {
        return isExact
                && !forms.get(index).isEmpty()
                && of(index) == null
                && store.baselines.of(store.basePlan, values.get(index)) == null
                && Versions.isUnset(store.basePlan, values.get(index));
    }
}
