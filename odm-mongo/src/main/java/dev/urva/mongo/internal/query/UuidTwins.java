package dev.urva.mongo.internal.query;

import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.bson.BsonArray;
import org.bson.BsonBinary;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.UuidRepresentation;

/** The UUIDs that one filter names, and the filters for documents that hold them in a legacy form. */
public final class UuidTwins {
    private final UuidRepresentation legacy;
    private final Map<String, Set<UUID>> byPath = new LinkedHashMap<>();

    /** What else the filter asks for, which keeps a search on its indexes. */
    private final BsonDocument context = new BsonDocument();

    public UuidTwins(BsonDocument filter, UuidRepresentation legacy) {
        this.legacy = legacy;
        collect("", filter);
        FixedValues.of(filter).forEach((path, value) -> {
            if (Bsons.plain(value) instanceof UUID uuid) {
                context.put(path, Bsons.call("$in", value, new BsonBinary(uuid, legacy)));
            } else if (!value.isDocument() && !value.isArray()) {
                context.put(path, value);
            }
        });
    }

    private void collect(String path, BsonValue value) {
        if (value instanceof BsonArray parts) {
            parts.forEach(part -> collect(path, part));
        } else if (value instanceof BsonDocument fields) {
            fields.forEach((key, part) -> {
                if (!key.equals("$expr") && !key.equals("$jsonSchema")) {
                    collect(key.startsWith("$") ? path : Paths.join(path, key), part);
                }
            });
        } else if (Bsons.plain(value) instanceof UUID uuid) {
            byPath.computeIfAbsent(path, unused -> new LinkedHashSet<>()).add(uuid);
        }
    }

    /** Returns the UUIDs at any depth of a value. */
    public static List<BsonValue> in(BsonValue value) {
        if (value instanceof BsonArray parts) {
            return parts.stream().flatMap(part -> in(part).stream()).toList();
        }
        if (value instanceof BsonDocument fields) {
            return in(new BsonArray(List.copyOf(fields.values())));
        }
        return Bsons.plain(value) instanceof UUID ? List.of(value) : List.of();
    }

    /** Returns those that a filter names with no path. */
    public static List<BsonValue> inExpressionsOf(BsonDocument filter) {
        List<BsonValue> found = new ArrayList<>();
        filter.forEach((key, value) -> {
            if (key.equals("$expr")) {
                found.addAll(in(value));
            } else if (key.startsWith("$") && value instanceof BsonArray parts) {
                parts.stream()
                        .filter(BsonValue::isDocument)
                        .forEach(part -> found.addAll(inExpressionsOf(part.asDocument())));
            }
        });
        return found;
    }

    public Map<String, Set<UUID>> byPath() {
        return byPath;
    }

    public BsonDocument holdingTwins(String path, Collection<UUID> uuids) {
        return within(path, new BsonDocument("$in", Bsons.map(uuids, uuid -> new BsonBinary(uuid, legacy))));
    }

    public BsonDocument holdingStandard(String path, UUID uuid) {
        return within(path, new BsonBinary(uuid));
    }

    /** An id clashes whatever else its document holds. */
    private BsonDocument within(String path, BsonValue condition) {
        BsonDocument filter = Paths.isWithin(path, Plan.ID) ? new BsonDocument() : context.clone();
        return filter.append(path, condition);
    }
}
