package dev.urva.mongo.internal.read;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.cast.Caster;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** The documents of one model that some references lead to. */
final class ReferenceTargets<R> {
    /** A target, with its place in the order of the find. */
    record Found(Object value, int rank) {}

    private final Store<R> store;
    private final Node idNode;
    private final Settings lookup;
    private final Map<@Nullable Object, Found> byId = new HashMap<>();

    ReferenceTargets(Store<R> store, Settings lookup, List<Object> ids) {
        this.store = store;
        this.lookup = lookup;
        idNode = requireNonNull(store.plan.resolve(Plan.ID).node(), "The target of a reference needs an id");
        load(ids.stream()
                .<@Nullable Object>map(id -> Caster.cast(idNode, id, 1))
                .filter(id -> !(id instanceof Miscast))
                .distinct()
                .toList());
    }

    @Nullable
    Found of(Object id) {
        return byId.get(Caster.cast(idNode, id, 1));
    }

    /** Under a default collation, only the server knows which target a text stands for, so the rest is asked for again. */
    private void load(List<@Nullable Object> ids) {
        List<BsonValue> stored = ids.stream()
                .flatMap(id -> store.scope.storedForms(Encoder.toBson(idNode, id)).stream())
                .toList();
        List<R> found =
                new Reads<>(store, lookup).find(Clauses.in(Plan.ID, stored)).toList();
        if (found.isEmpty()) {
            return;
        }
        found.forEach(value -> byId.putIfAbsent(store.plan.valueOf(value, Plan.ID), new Found(value, byId.size())));
        if (ids.size() == 1) {
            byId.putIfAbsent(ids.get(0), byId.get(store.plan.valueOf(found.get(0), Plan.ID)));
            return;
        }
        List<@Nullable Object> rest = ids.stream()
                .filter(id -> !byId.containsKey(id) && Bsons.holdsText(Encoder.toBson(idNode, id)))
                .toList();
        if (rest.size() == ids.size()) {
            load(rest.subList(0, rest.size() / 2));
            load(rest.subList(rest.size() / 2, rest.size()));
        } else if (!rest.isEmpty()) {
            load(rest);
        }
    }
}
