package dev.urva.mongo.internal.filter;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.path.SubtypeBranch;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonRegularExpression;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Makes the conditions that tell the subtypes of stored objects apart, as a load does. */
public final class SubtypeConditions {
    private SubtypeConditions() {}

    /** Returns the condition that the object at a path, which may be empty, has one of some plans of a hierarchy. */
    public static BsonDocument of(String path, Plan base, List<Plan> wanted) {
        String key = Paths.join(path, requireNonNull(base.spec.discriminatorKey));
        // The base of documents takes every name that no subtype has.
        if (wanted.contains(base)) {
            List<Plan> others = SubtypeBranch.plansOf(base).stream()
                    .filter(each -> !wanted.contains(each))
                    .toList();
            return others.isEmpty() ? new BsonDocument() : Bsons.call("$nor", of(path, base, others));
        }
        List<String> names = base.spec.variants.keySet().stream()
                .filter(name -> wanted.contains(base.spec.variants.get(name)))
                .toList();
        List<BsonDocument> ways = new ArrayList<>();
        ways.add(Clauses.oneOf(key, Bsons.map(names, BsonString::new)));
        BsonDocument unnamed = new BsonDocument(key, BsonNull.VALUE);
        for (String foreign : base.spec.foreignDiscriminators) {
            String other = Paths.join(path, foreign);
            if (!other.equals(key)) {
                ways.add(unnamed.clone()
                        .append(other, new BsonDocument("$in", Bsons.map(wanted, SubtypeConditions::className))));
                unnamed.put(other, BsonNull.VALUE);
            }
        }
        if (wanted.contains(base.unnamedVariant())) {
            ways.add(unnamed);
        }
        return Clauses.anyOf(ways);
    }

    /** Other mappers store a class's name with or without its package. */
    private static BsonValue className(Plan variant) {
        return new BsonRegularExpression(
                "(^|[.$])" + Pattern.quote(variant.valueType().getSimpleName()) + "$");
    }

    /** Returns the subtype that a filter asks for at a discriminator's key, or null. */
    public static @Nullable Plan named(Plan base, BsonDocument filter, String key) {
        Plan named =
                FixedValues.of(filter).get(key) instanceof BsonString name ? base.variantFor(name.getValue()) : base;
        return named == base ? null : named;
    }
}
