package dev.urva.mongo.internal.index;

import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Selection;
import dev.urva.mongo.internal.filter.Clauses;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNumber;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * The indexes that the server lists, and how they compare with declared ones, whatever their names.
 *
 * @param unfinished the names of those that are still being built; null if the server would not say
 */
record ExistingIndexes(List<BsonDocument> all, @Nullable Set<String> unfinished) {
    static final String ID_INDEX = "_id_";

    private static final String COLLATION = "collation";
    private static final BsonDocument SIMPLE = new BsonDocument("locale", new BsonString("simple"));

    /** The options that bear only on queries, each with the value that it has if left out. */
    private static final BsonDocument DETAILS = BsonDocument.parse(
            "{default_language: 'english', language_override: 'language', bits: 26, min: -180, max: 180, prepareUnique: false}");

    private static final BsonDocument COLLATION_DETAILS = BsonDocument.parse(
            "{strength: 3, caseLevel: false, numericOrdering: false, alternate: 'non-ignorable', maxVariable: 'punct', backwards: false, caseFirst: 'off'}");

    /** Where a locale's own defaults differ from those, as the server reports them. */
    private static final BsonDocument LOCALE_DETAILS = BsonDocument.parse(
            "{da: {caseFirst: 'upper'}, mt: {caseFirst: 'upper'}, fr_CA: {backwards: true}, th: {alternate: 'shifted'}}");

    /** The names of the types, from code 1 on. */
    private static final List<String> TYPE_NAMES = List.of(
            "double string object array binData undefined objectId bool date null regex dbPointer javascript symbol javascriptWithScope int timestamp long decimal"
                    .split(" "));

    /** The id's index always has the collection's collation. It is empty if there is none. */
    BsonDocument defaultCollation() {
        return all.stream()
                .filter(ExistingIndexes::isOfIds)
                .findFirst()
                .map(ExistingIndexes::collationOf)
                .orElseGet(BsonDocument::new);
    }

    /** A unique index refuses nothing until it is finished. */
    boolean isFinished(BsonDocument index) {
        return unfinished == null || !unfinished.contains(DeclaredIndexes.nameOf(index));
    }

    boolean anyDoesTheJob(BsonDocument declared) {
        return all.stream().anyMatch(index -> doesTheJob(index, declared));
    }

    boolean anyMatches(BsonDocument declared) {
        return all.stream().anyMatch(index -> matches(index, declared));
    }

    static boolean isOfIds(BsonDocument index) {
        return DeclaredIndexes.nameOf(index).equals(ID_INDEX) || index.containsKey("clustered");
    }

    /** Older shells stored flags as numbers. */
    static boolean isSet(@Nullable BsonValue flag) {
        return flag != null && !Selection.isExclusion(flag);
    }

    /** Whether an index holds the same documents to the same rules as a declared one. */
    boolean doesTheJob(BsonDocument existing, BsonDocument declared) {
        BsonDocument collation = collationOf(existing);
        BsonDocument wanted = wantedCollation(declared);
        return traitsOf(existing).equals(traitsOf(declared))
                && collation.isEmpty() == wanted.isEmpty()
                && wanted.entrySet().stream().allMatch(each -> isSame(collation.get(each.getKey()), each.getValue()));
    }

    /** Whether it also serves the same queries. */
    boolean matches(BsonDocument existing, BsonDocument declared) {
        return doesTheJob(existing, declared)
                && isSet(existing.get("hidden")) == isSet(declared.get("hidden"))
                && agree(DETAILS, existing, declared)
                && agree(defaultsOf(collationOf(existing)), collationOf(existing), wantedCollation(declared))
                && wildcardPaths(existing).equals(wildcardPaths(declared));
    }

    private static BsonDocument defaultsOf(BsonDocument collation) {
        String locale =
                collation.getString("locale", new BsonString("")).getValue().replaceFirst("@.*", "");
        BsonDocument defaults = COLLATION_DETAILS.clone();
        defaults.putAll(LOCALE_DETAILS.getDocument(locale, new BsonDocument()));
        return defaults;
    }

    private static boolean agree(BsonDocument defaults, BsonDocument one, BsonDocument other) {
        return defaults.entrySet().stream()
                .allMatch(each ->
                        isSame(one.get(each.getKey(), each.getValue()), other.get(each.getKey(), each.getValue())));
    }

    private static boolean isSame(@Nullable BsonValue one, BsonValue other) {
        return one != null && comparable(one).equals(comparable(other));
    }

    private BsonDocument wantedCollation(BsonDocument declared) {
        return declared.containsKey(COLLATION) || !takesCollation(declared)
                ? collationOf(declared)
                : defaultCollation();
    }

    private static BsonDocument collationOf(BsonDocument index) {
        BsonDocument collation = index.getDocument(COLLATION, new BsonDocument());
        return collation.entrySet().containsAll(SIMPLE.entrySet()) ? new BsonDocument() : collation;
    }

    private static boolean takesCollation(BsonDocument index) {
        return Stream.of("text", "2d")
                .map(BsonString::new)
                .noneMatch(index.getDocument(DeclaredIndexes.KEY)::containsValue);
    }

    /** Returns a declared index as it must be sent: the server refuses to give some kinds the collection's collation. */
    BsonDocument toCreate(BsonDocument declared) {
        return defaultCollation().isEmpty() || takesCollation(declared) || declared.containsKey(COLLATION)
                ? declared
                : declared.clone().append(COLLATION, SIMPLE);
    }

    /** Returns a listed index as it must be sent to come out the same, whatever the collection's collation. */
    static BsonDocument toRecreate(BsonDocument existing) {
        BsonDocument index = existing.clone();
        index.remove("ns");
        index.putIfAbsent(COLLATION, SIMPLE);
        return index;
    }

    private static List<Object> traitsOf(BsonDocument index) {
        return List.of(
                keyOf(index),
                isSet(index.get("unique")),
                isSet(index.get("sparse")),
                index.getNumber("expireAfterSeconds", new BsonInt32(-1)).longValue(),
                partialFilterOf(index));
    }

    /** Whether the server may refuse to have both, even under different names. */
    static boolean areRivals(BsonDocument one, BsonDocument other) {
        return keyOf(one).equals(keyOf(other)) || (isText(one) && isText(other));
    }

    private static boolean isText(BsonDocument index) {
        return index.getDocument(DeclaredIndexes.KEY).containsValue(new BsonString("text"));
    }

    /** The server lists a text index under two keys of its own, with the real paths among its weights. */
    private static List<String> keyOf(BsonDocument index) {
        List<String> parts = new ArrayList<>();
        Map<String, Double> weights = new TreeMap<>();
        index.getDocument(DeclaredIndexes.KEY).forEach((path, kind) -> {
            if (!kind.equals(new BsonString("text"))) {
                if (!path.equals("_ftsx")) {
                    parts.add(path + ":"
                            + (kind.isNumber() ? Math.signum(kind.asNumber().doubleValue()) : Bsons.plain(kind)));
                }
            } else if (!path.equals("_fts")) {
                weights.put(path, 1.0);
            }
        });
        index.getDocument("weights", new BsonDocument())
                .forEach((path, weight) -> weights.put(path, weight.asNumber().doubleValue()));
        parts.add(weights.toString());
        return parts;
    }

    /** Some versions list a wildcard's projection nested, and with the id left out in so many words. */
    private static Map<String, Boolean> wildcardPaths(BsonDocument index) {
        Map<String, Boolean> paths = new HashMap<>();
        Selection.dotted(index.getDocument("wildcardProjection", new BsonDocument()))
                .forEach((path, flag) -> paths.put(path, isSet(flag)));
        paths.remove(Plan.ID, false);
        return paths;
    }

    /** Puts an index's partial filter in a form that is equal for the usual spellings of the same conditions. */
    static Set<Object> partialFilterOf(BsonDocument index) {
        return conditionsOf(index.getDocument(DeclaredIndexes.PARTIAL, new BsonDocument()));
    }

    static Set<Object> conditionsOf(BsonDocument filter) {
        Set<Object> conditions = new HashSet<>();
        filter.forEach((key, value) -> {
            if (key.equals("$and") && value instanceof BsonArray all) {
                all.forEach(each -> conditions.addAll(conditionsOf(each.asDocument())));
            } else if (key.equals("$or") && value instanceof BsonArray any) {
                conditions.add(any.stream()
                        .map(each -> conditionsOf(each.asDocument()))
                        .collect(Collectors.toSet()));
            } else if (Clauses.isOperators(value)) {
                value.asDocument()
                        .forEach((operator, operand) ->
                                conditions.add(List.of(key, operator, operandOf(operator, operand))));
            } else {
                conditions.add(List.of(key, "$eq", comparable(value)));
            }
        });
        return conditions;
    }

    private static Object operandOf(String operator, BsonValue operand) {
        if (operator.equals("$in") && operand instanceof BsonArray values) {
            return values.stream().map(ExistingIndexes::comparable).collect(Collectors.toSet());
        }
        if (operator.equals("$type")) {
            return Bsons.oneOrMany(operand).map(ExistingIndexes::typeName).collect(Collectors.toSet());
        }
        return operator.equals("$exists") ? isSet(operand) : comparable(operand);
    }

    private static BsonValue typeName(BsonValue type) {
        int code = type instanceof BsonNumber number ? number.intValue() : 0;
        return code >= 1 && code <= TYPE_NAMES.size() ? new BsonString(TYPE_NAMES.get(code - 1)) : type;
    }

    /** The server compares numbers by value, whatever their type. */
    private static Object comparable(BsonValue value) {
        if (value instanceof BsonArray elements) {
            return elements.stream().map(ExistingIndexes::comparable).toList();
        }
        if (value instanceof BsonDocument fields) {
            return fields.entrySet().stream()
                    .map(field -> Map.entry(field.getKey(), comparable(field.getValue())))
                    .toList();
        }
        if (!(value instanceof BsonNumber number)) {
            return value;
        }
        if (!Double.isFinite(number.doubleValue())) {
            return number.doubleValue();
        }
        return (number.isDouble()
                        ? new BigDecimal(number.doubleValue())
                        : new BigDecimal(number.decimal128Value().toString()))
                .stripTrailingZeros();
    }
}
