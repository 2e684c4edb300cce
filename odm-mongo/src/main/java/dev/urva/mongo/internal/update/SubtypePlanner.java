package dev.urva.mongo.internal.update;

import static dev.urva.mongo.internal.settings.Setting.ARRAY_FILTERS;
import static dev.urva.mongo.internal.settings.Setting.UPSERT;
import static java.util.Objects.requireNonNull;

import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationException;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.filter.SubtypeConditions;
import dev.urva.mongo.internal.names.PathNames;
import dev.urva.mongo.internal.names.UpdateNames;
import dev.urva.mongo.internal.query.FilterCaster;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Write;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.jspecify.annotations.Nullable;

/** Plans an update of a base model as one write for each subtype. */
record SubtypePlanner(Store<?> store, Settings settings) {
    /** {@code plain} is the filter as the base casts it. Returns null if one write serves all subtypes. */
    @Nullable
    Write update(Plan base, BsonDocument filter, BsonDocument plain, BsonDocument update, boolean many) {
        Set<String> seeds = settings.get(UPSERT)
                ? FixedValues.of(PathNames.of(base).filter(filter)).keySet()
                : Set.of();
        SubtypeShares subtypes = new SubtypeShares(base, new UpdateNames(base).stored(update), seeds);
        Map<Plan, BsonDocument> shares = subtypes.shares();
        if (shares.isEmpty()) {
            return null;
        }
        Plan inserted = settings.get(UPSERT) ? subtypes.inserted(filter) : null;
        Map<Plan, Write> parts = new LinkedHashMap<>();
        shares.forEach((subtype, share) -> {
            if (inserted != null) {
                share.values().forEach(paths -> paths.asDocument().remove(base.spec.discriminatorKey));
            }
            if (subtype == inserted && subtype.spec.discriminatorValue != null) {
                Bsons.open(share, UpdateCaster.SET_ON_INSERT)
                        .put(base.spec.discriminatorKey, new BsonString(subtype.spec.discriminatorValue));
            }
            Settings own = settings.with(UPSERT, subtype == inserted)
                    .with(
                            ARRAY_FILTERS,
                            ArrayFilters.usedBy(
                                    share,
                                    settings.get(ARRAY_FILTERS).stream()
                                            .map(store.codecs::render)
                                            .toList()));
            BsonDocument asked = castFor(subtype, filter, plain);
            if (own.get(UPSERT)) {
                Upserts.requireSeedsKept(subtype, filter, asked);
            }
            parts.put(
                    subtype,
                    new WritePlanner(store, own)
                            .update(
                                    subtype,
                                    Clauses.both(asked, SubtypeConditions.of("", base, List.of(subtype))),
                                    share,
                                    many));
        });
        Write main = inserted != null
                ? requireNonNull(parts.get(inserted))
                : Collections.max(
                        parts.values(),
                        Comparator.comparing(part -> part.route().way()));
        return parts.size() == 1 ? main : main.with(main.checks().sharedAmong(parts));
    }

    /** One subtype's own cast has no choice among subtypes in it, which neither an upsert nor the operator {@code $} can read. */
    private static BsonDocument castFor(Plan subtype, BsonDocument filter, BsonDocument castForAll) {
        try {
            return FilterCaster.cast(subtype, filter);
        } catch (ValidationException | StrictModeException speaksOfOthers) {
            return castForAll;
        }
    }
}
