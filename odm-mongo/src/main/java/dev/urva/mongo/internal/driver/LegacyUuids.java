package dev.urva.mongo.internal.driver;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.index.DeclaredIndexes;
import dev.urva.mongo.internal.query.FilterCaster;
import dev.urva.mongo.internal.query.UuidTwins;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonBinary;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.Document;
import org.bson.UuidRepresentation;
import org.bson.codecs.configuration.CodecConfigurationException;
import org.bson.codecs.configuration.CodecRegistry;
import org.jspecify.annotations.Nullable;

/**
 * Refuses a command that would pass over a UUID which the client's own codec has stored in a legacy form. The stored form of a
 * model's UUIDs is the standard one whatever the client says, and the server takes the two for different values.
 */
public record LegacyUuids(Store<?> store) {
    private static final int FILTERS_AT_ONCE = 500;

    /** A filter for documents with a legacy UUID at a path. */
    private record Search(String path, BsonDocument filter) {}

    /** Returns how a registry stores UUIDs, or null if that is not in a legacy form. */
    public static @Nullable UuidRepresentation formOf(CodecRegistry registry) {
        UUID sample = new UUID(0x0102030405060708L, 0x090A0B0C0D0E0F10L);
        try {
            BsonValue stored = new Document("v", sample)
                    .toBsonDocument(BsonDocument.class, registry)
                    .get("v");
            return Stream.of(
                            UuidRepresentation.JAVA_LEGACY,
                            UuidRepresentation.C_SHARP_LEGACY,
                            UuidRepresentation.PYTHON_LEGACY)
                    .filter(form -> new BsonBinary(sample, form).equals(stored))
                    .findFirst()
                    .orElse(null);
        } catch (CodecConfigurationException unspecified) {
            return null;
        }
    }

    public boolean areInUse() {
        return store.backend.legacyUuids() != null;
    }

    /** What is stored in the standard form can always be read, even beside its twin. */
    void beforeRead(BsonDocument filter) {
        if (areInUse()) {
            requireReadable(filter);
            anywhere(UuidTwins.inExpressionsOf(filter)).forEach(this::requireReadable);
        }
    }

    void beforeAggregation(List<BsonDocument> pipeline) {
        if (!areInUse()) {
            return;
        }
        int later = 0;
        if (!pipeline.isEmpty() && pipeline.get(0).get("$match") instanceof BsonDocument filter) {
            beforeRead(filter);
            later = 1;
        }
        anywhere(UuidTwins.in(new BsonArray(pipeline.subList(later, pipeline.size()))))
                .forEach(this::requireReadable);
    }

    private void requireReadable(BsonDocument filter) {
        UuidTwins twins = twinsIn(filter);
        twins.byPath().forEach((path, uuids) -> {
            if (exists(twins.holdingTwins(path, uuids))
                    && uuids.stream()
                            .anyMatch(uuid -> exists(twins.holdingTwins(path, List.of(uuid)))
                                    && !exists(twins.holdingStandard(path, uuid)))) {
                throw clash(path);
            }
        });
    }

    /** Where a command does not say which path a UUID is compared with, it may be any that holds UUIDs. */
    private List<BsonDocument> anywhere(List<BsonValue> uuids) {
        List<BsonDocument> filters = new ArrayList<>();
        if (!uuids.isEmpty()) {
            Nodes.forEachPath(store.basePlan, (path, node) -> {
                if (node instanceof ScalarNode && node.valueType() == UUID.class) {
                    filters.add(new BsonDocument(path, new BsonDocument("$in", new BsonArray(uuids))));
                }
            });
        }
        return filters;
    }

    void beforeWrite(@Nullable BsonDocument filter, @Nullable BsonValue change) {
        if (areInUse()) {
            requireNone(filtersOf(filter, change));
        }
    }

    void beforeWrite(Write write) {
        if (areInUse()) {
            requireNone(filtersOf(write));
        }
    }

    /** Adds a filter for each UUID that an update compares with what is stored. */
    public List<BsonDocument> filtersOf(Write write) {
        List<BsonDocument> filters = filtersOf(write.filter(), write.change());
        filters.addAll(anywhere(UuidTwins.in(new BsonArray(write.arrayFilters()))));
        if (!(write.change() instanceof BsonDocument update)) {
            filters.addAll(anywhere(UuidTwins.in(write.change())));
            return filters;
        }
        for (String operator : List.of("$pull", "$pullAll", "$addToSet")) {
            update.getDocument(operator, new BsonDocument())
                    .forEach((path, operand) -> filters.add(FilterCaster.both(
                            write.filter(), new BsonDocument(path.replaceAll("\\.\\$[^.]*", ""), operand))));
        }
        return filters;
    }

    /** Returns a write's filter, and one for each id or unique key that it stores. */
    public List<BsonDocument> filtersOf(@Nullable BsonDocument filter, @Nullable BsonValue change) {
        List<BsonDocument> filters = new ArrayList<>(filter == null ? List.of() : List.of(filter));
        if (filter != null) {
            filters.addAll(anywhere(UuidTwins.inExpressionsOf(filter)));
        }
        if (change instanceof BsonDocument given) {
            List<List<String>> keys = new ArrayList<>(List.of(List.of(Plan.ID)));
            store.indexes.unique().forEach(index -> keys.add(DeclaredIndexes.pathsOf(index)));
            for (BsonValue values : Arrays.asList(given, given.get("$set"), given.get("$setOnInsert"))) {
                if (values instanceof BsonDocument fields) {
                    keys.forEach(paths -> filters.add(valuesAt(paths, fields)));
                }
            }
        }
        return filters;
    }

    private static BsonDocument valuesAt(List<String> paths, BsonDocument fields) {
        BsonDocument found = new BsonDocument();
        for (String path : paths) {
            BsonValue value = fields.containsKey(path) ? fields.get(path) : Bsons.at(fields, path);
            if (value != null) {
                found.put(path, FilterCaster.exactly(value));
            }
        }
        return found;
    }

    public void requireNone(List<BsonDocument> filters) {
        List<Search> searches = new ArrayList<>();
        filters.stream()
                .map(this::twinsIn)
                .forEach(twins -> twins.byPath()
                        .forEach((path, uuids) -> searches.add(new Search(path, twins.holdingTwins(path, uuids)))));
        for (int from = 0; from < searches.size(); from += FILTERS_AT_ONCE) {
            List<Search> part = searches.subList(from, Math.min(searches.size(), from + FILTERS_AT_ONCE));
            if (exists(new BsonDocument("$or", Bsons.map(part, Search::filter)))) {
                throw clash(part.stream()
                        .filter(each -> exists(each.filter()))
                        .findFirst()
                        .orElse(part.get(0))
                        .path());
            }
        }
    }

    private UuidTwins twinsIn(BsonDocument filter) {
        return new UuidTwins(filter, requireNonNull(store.backend.legacyUuids()));
    }

    private boolean exists(BsonDocument filter) {
        Channel channel = new Channel(store, store.settings());
        return new Lookup(channel, channel.latest(), filter)
                        .projection(new BsonDocument(Plan.ID, BsonBoolean.TRUE))
                        .first()
                != null;
    }

    private IllegalStateException clash(String path) {
        return new IllegalStateException(
                "Path `" + Display.line(path) + "` of `" + store.collectionName
                        + "` holds this UUID as the client's uuidRepresentation " + store.backend.legacyUuids()
                        + " stores it, but the model stores binary subtype 4; give the model a UuidCodec with that representation, or convert the stored values");
    }
}
