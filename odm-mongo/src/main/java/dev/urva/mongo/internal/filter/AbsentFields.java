package dev.urva.mongo.internal.filter;

import dev.urva.internal.codec.LoadedDefaults;
import dev.urva.internal.path.SubtypeBranch;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Finds the fields on a path at which a load shows something else than is stored: a default where there is nothing, or nothing for a null. */
final class AbsentFields {
    /**
     * One such field, which is the next from its place.
     *
     * @param isNull whether this is about a stored null, and not about absence
     * @param base the plan of the object that holds it
     * @param subtypes those for which this holds; empty if it does for all
     */
    record Gap(Place place, boolean isNull, @Nullable BsonValue loaded, Plan base, List<Plan> subtypes) {
        boolean meetsAsLoaded(List<BsonDocument> operators) {
            return ConstantMatch.holds(loaded, rest(), operators);
        }

        boolean meetsAsStored(List<BsonDocument> operators) {
            return ConstantMatch.holds(isNull ? BsonNull.VALUE : null, rest(), operators);
        }

        String field() {
            return place.after(place.next()).behind();
        }

        String rest() {
            return place.after(place.next()).ahead();
        }

        /** Returns the condition on the subtype of the holder, which is spelled in this way. */
        BsonDocument subtypeAt(String holder) {
            return subtypes.isEmpty() ? new BsonDocument() : SubtypeConditions.of(holder, base, subtypes);
        }
    }

    private AbsentFields() {}

    /** Looks as far as the first array whose elements the path enters. Only some operators tell a null from absence. */
    static List<Gap> on(Plan plan, Place start, boolean tellsNull) {
        List<Gap> gaps = new ArrayList<>(0);
        for (Place place = start;
                !place.ahead().isEmpty() && !StoredFormsFilter.entersElements(plan, place);
                place = place.after(place.next())) {
            // Where subtypes hold different classes at one path, no condition on the object says which it is.
            List<Plan> holders = plan.holdersAt(place.behind())
                    .filter(ObjectNode.class::isInstance)
                    .map(node -> ((ObjectNode) node).plan())
                    .toList();
            if (!holders.isEmpty()
                    && holders.stream()
                            .allMatch(each -> each.valueType() == holders.get(0).valueType())) {
                add(holders.get(0), place, false, false, gaps);
                add(holders.get(0), place, true, tellsNull, gaps);
            }
        }
        return gaps;
    }

    private static void add(Plan base, Place place, boolean isNull, boolean evenIfNothing, List<Gap> gaps) {
        String name = place.next();
        // An id and a subtype are never filled in, and only a plain condition on a shard key finds its shard.
        if (name.equals(base.spec.discriminatorKey)
                || (place.behind().isEmpty() && (name.equals(Plan.ID) || base.spec.shardKey.contains(place.path())))) {
            return;
        }
        List<Plan> candidates = base.spec.variants.isEmpty() ? List.of(base) : SubtypeBranch.plansOf(base);
        Map<Optional<BsonValue>, List<Plan>> byValue = new LinkedHashMap<>();
        for (Plan each : candidates) {
            int slot = each.slotOf(name);
            BsonValue loaded =
                    slot < 0 ? null : isNull ? LoadedDefaults.ofNull(each, slot) : LoadedDefaults.ofAbsent(each, slot);
            if (loaded != null || evenIfNothing) {
                byValue.computeIfAbsent(Optional.ofNullable(loaded), unused -> new ArrayList<>())
                        .add(each);
            }
        }
        byValue.forEach((loaded, owners) -> gaps.add(new Gap(
                place, isNull, loaded.orElse(null), base, owners.size() == candidates.size() ? List.of() : owners)));
    }
}
