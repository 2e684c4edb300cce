package dev.urva.integration.check;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonDocument;

/** Seeded values and updates for the paths of {@link GuardsPropertyTest}, each in the stored form of its path. */
final class RandomUpdates {
    private static final Map<String, List<String>> VALUES = Map.of(
            "int", List.of("0", "1", "2", "3", "5", "-1", "-2", "2147483647", "2147483646", "-2147483648", "32767"),
            "long",
                    Stream.of(
                                    "0",
                                    "1",
                                    "2",
                                    "-1",
                                    "4",
                                    "9223372036854775807",
                                    "-9223372036854775808",
                                    "9007199254740993")
                            .map(n -> "NumberLong('" + n + "')")
                            .toList(),
            "double",
                    List.of(
                            "0.0",
                            "-0.0",
                            "0.1",
                            "0.2",
                            "0.3",
                            "-0.1",
                            "1.0",
                            "2.5",
                            "-1.0",
                            "4.5",
                            "NaN",
                            "Infinity",
                            "1e308",
                            "5e-324",
                            "4503599627370496.0"),
            "float",
                    List.of(
                            "0.0",
                            "0.5",
                            "0.10000000149011612",
                            "-0.10000000149011612",
                            "0.20000000298023224",
                            "2.0",
                            "NaN",
                            "3.4028234663852886e38"),
            "number",
                    List.of(
                            "0",
                            "1",
                            "2",
                            "-1",
                            "4",
                            "0.1",
                            "0.5",
                            "-0.5",
                            "4.5",
                            "2147483647",
                            "1e300",
                            "NumberLong('9223372036854775807')"),
            "decimal",
                    Stream.of(
                                    "0",
                                    "0.1",
                                    "0.10",
                                    "-0.1",
                                    "0.3",
                                    "1",
                                    "2.5",
                                    "-1",
                                    "0.3333333333333333333333333333333333",
                                    "1E-40",
                                    "9E+6144")
                            .map(n -> "NumberDecimal('" + n + "')")
                            .toList(),
            "text", List.of("''", "'a'", "'A'", "'b'", "'B'", "'ab'", "'abcd'", "'$a'"),
            "date",
                    Stream.of(0, 999, 1000, 1001, 5000)
                            .map(millis -> "{$date: " + millis + "}")
                            .toList(),
            "item", List.of("{n: 1, s: 'a'}", "{n: 2, s: 'B'}", "{n: 9, s: 'a'}", "{n: 1}", "{s: 'b'}", "{}"));

    private static final Map<String, String> SINGLES = new TreeMap<>(Map.ofEntries(
            Map.entry("i", "int"),
            Map.entry("small", "int"),
            Map.entry("l", "long"),
            Map.entry("d", "double"),
            Map.entry("f", "float"),
            Map.entry("n", "number"),
            Map.entry("c", "decimal"),
            Map.entry("s", "text"),
            Map.entry("at", "date"),
            Map.entry("sub.n", "int"),
            Map.entry("sub.s", "text"),
            Map.entry("m.k", "int"),
            Map.entry("m.7", "int"),
            Map.entry("byName.k.n", "int"),
            Map.entry("byName.j.s", "text"),
            Map.entry("nums.0", "int"),
            Map.entry("nums.2", "int"),
            Map.entry("items.1.n", "int")));

    private static final Map<String, String> ARRAYS =
            new TreeMap<>(Map.of("nums", "int", "tags", "text", "items", "item", "sub.list", "int"));

    private final Random random;

    RandomUpdates(Random random) {
        this.random = random;
    }

    <V> V any(Collection<V> choices) {
        return List.copyOf(choices).get(random.nextInt(choices.size()));
    }

    private String any(String... choices) {
        return any(List.of(choices));
    }

    private String value(String type) {
        return any(VALUES.get(type));
    }

    private String values(String type) {
        return Stream.generate(() -> value(type)).limit(random.nextInt(4)).collect(Collectors.joining(", ", "[", "]"));
    }

    /** Sets a path to anything of its type, or to nothing. */
    BsonDocument anySetting() {
        String path = random.nextInt(3) == 0 ? any(ARRAYS.keySet()) : any(SINGLES.keySet());
        return setting(path);
    }

    BsonDocument setting(String path) {
        String type = SINGLES.getOrDefault(path, "item");
        // Casting into a set would drop duplicates.
        String value = path.equals("tags")
                ? any("[]", "['a']", "['b', 'A']", "['a', 'b', 'ab']")
                : ARRAYS.containsKey(path) ? values(ARRAYS.get(path)) : value(type);
        return BsonDocument.parse(
                random.nextInt(6) == 0
                        ? "{$unset: {'" + path + "': 1}}"
                        : "{$set: {'" + path + "': " + any(value, value, value, value, "null") + "}}");
    }

    /** One or two operators, on paths that do not overlap. */
    BsonDocument anyUpdate() {
        BsonDocument update = anyOperator();
        BsonDocument other = anyOperator();
        String first = pathOf(update);
        if (random.nextInt(3) == 0
                && !first.startsWith(pathOf(other))
                && !pathOf(other).startsWith(first)) {
            other.forEach((operator, operands) -> update.computeIfAbsent(operator, unused -> new BsonDocument())
                    .asDocument()
                    .putAll(operands.asDocument()));
        }
        return update;
    }

    static String pathOf(BsonDocument update) {
        return update.getDocument(update.getFirstKey()).getFirstKey();
    }

    private BsonDocument anyOperator() {
        int choice = random.nextInt(10);
        if (random.nextInt(15) == 0) {
            return BsonDocument.parse(any(
                    "{$rename: {" + any("i: 'small'", "small: 'i'", "i: 'sub.n'", "s: 'sub.s'", "'m.k': 'm.j'") + "}}",
                    "{$bit: {" + any("i", "small", "'sub.n'", "'nums.0'") + ": {" + any("and", "or", "xor") + ": "
                            + value("int") + "}}}"));
        }
        if (choice < 2) {
            return choice == 0 ? anySetting() : setting(any("sub", "byName.k", "byName.j", "sub.n", "m.k", "items.0"));
        }
        return BsonDocument.parse(choice < 7 ? onSingle() : onArray());
    }

    /** Operators on the elements that a positional operator stands for. */
    BsonDocument onElements(String array, String position) {
        String path = array + "." + position;
        String type = ARRAYS.get(array);
        if (!type.equals("item")) {
            return BsonDocument.parse(
                    "{" + (type.equals("int") ? any("$inc", "$mul", "$set", "$min") : any("$set", "$max")) + ": {'"
                            + path + "': " + value(type) + "}}");
        }
        return BsonDocument.parse(any(
                "{$set: {'" + path + "': " + value(type) + "}}",
                "{$set: {'" + path + ".s': " + value("text") + "}}",
                "{$unset: {'" + path + any("", ".n", ".s") + "': 1}}",
                "{" + any("$inc", "$inc", "$mul", "$max") + ": {'" + path + ".n': " + value("int") + "}}",
                "{" + any("$push", "$addToSet", "$pull") + ": {'" + path + ".list': " + value("int") + "}}"));
    }

    /** A condition that some elements may meet, on the path or identifier that stands for them. */
    BsonDocument onElement(String array, String name) {
        return BsonDocument.parse("{'" + name
                + switch (ARRAYS.get(array)) {
                    case "item" ->
                        any(
                                ".n': 1",
                                ".n': {$gt: 1}",
                                ".s': 'B'",
                                ".s': {$in: ['a', 'b']}",
                                ".n': {$gte: 1, $lt: 3}",
                                ".s': {$ne: 'a'}");
                    case "text" -> any("': 'a'", "': 'B'", "': {$gte: 'b'}");
                    default -> any("': 1", "': {$gt: 1}", "': {$in: [2, 3]}", "': {$gte: 1, $lt: 3}");
                }
                + "}");
    }

    List<BsonDocument> anyPipeline() {
        return Stream.generate(() -> any(
                        "{$set: {i: {$add: ['$i', " + any("1", "-1", "5") + "]}}}",
                        "{$set: {s: {$concat: ['$s', 'x']}}}",
                        "{$set: {'sub.n': '$i'}}",
                        "{$set: {nums: {$concatArrays: ['$nums', [3]]}}}",
                        "{$set: {d: '$s'}}",
                        "{$set: {'items.n': {$literal: 2}}}",
                        "{$unset: " + any("'l'", "'s'", "'sub.n'", "'items.s'") + "}",
                        "{$replaceWith: {$mergeObjects: [{small: 1}, '$$ROOT']}}"))
                .limit(random.nextInt(1, 3))
                .map(BsonDocument::parse)
                .toList();
    }

    private String onSingle() {
        String path = any(SINGLES.keySet());
        String type = SINGLES.get(path);
        String operator = type.equals("text") || type.equals("date")
                ? any("$min", "$max")
                : any("$inc", "$inc", "$mul", "$min", "$max");
        boolean compares = operator.equals("$min") || operator.equals("$max");
        return "{" + operator + ": {'" + path + "': " + (compares && random.nextInt(6) == 0 ? "null" : value(type))
                + "}}";
    }

    private String onArray() {
        String path = any(ARRAYS.keySet());
        String type = ARRAYS.get(path);
        String condition = switch (type) {
            case "item" ->
                any(
                        "{n: 1}",
                        "{s: 'b'}",
                        "{n: {$gt: 1}}",
                        "{n: 1, s: 'A'}",
                        "{s: null}",
                        "{$or: [{n: 2}, {s: 'a'}]}",
                        "{}");
            case "text" -> any("{$in: " + values(type) + "}", "{$gte: 'b'}", "/^a/", "{$ne: 'a'}");
            default ->
                any("{$in: " + values(type) + "}", "{$nin: [1, 2]}", "{$gt: 1}", "{$gte: 1, $lt: 3}", "{$mod: [2, 0]}");
        };
        String modifiers = any(
                "",
                "",
                ", $slice: " + random.nextInt(-3, 4),
                ", $position: " + random.nextInt(-2, 3) + any("", ", $slice: 2"),
                ", $slice: -2, $sort: " + (type.equals("item") ? "{n: -1}" : "1"));
        String operand = any(
                "$push " + value(type),
                "$push {$each: " + values(type) + modifiers + "}",
                "$addToSet " + value(type),
                "$addToSet {$each: " + values(type) + "}",
                "$pop " + any("1", "-1"),
                "$pull " + value(type),
                "$pull " + condition,
                "$pullAll " + values(type));
        return "{" + operand.replaceFirst(" ", ": {'" + path + "': ") + "}}";
    }
}
