package dev.urva.mongo.internal.filter;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.Paths;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.Numbers;
import dev.urva.internal.track.Selection;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonBinary;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonNumber;
import org.bson.BsonRegularExpression;
import org.bson.BsonString;
import org.bson.BsonType;
import org.bson.BsonUndefined;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Says whether a default meets a condition. The server cannot be asked, since the value is not stored. Text is compared with no collation. */
final class ConstantMatch {
    private static final BsonValue ABSENT = new BsonUndefined();

    /** The server's names for types, where they are not the driver's. */
    private static final Map<BsonType, String> TYPE_NAMES = Map.of(
            BsonType.DOCUMENT, "object",
            BsonType.BINARY, "binData",
            BsonType.OBJECT_ID, "objectId",
            BsonType.BOOLEAN, "bool",
            BsonType.DATE_TIME, "date",
            BsonType.REGULAR_EXPRESSION, "regex",
            BsonType.INT32, "int",
            BsonType.INT64, "long",
            BsonType.DECIMAL128, "decimal");

    private ConstantMatch() {}

    /** Whether what lies at a path in a value meets some operators. The value is null if it is absent, and the path may be empty. */
    static boolean holds(@Nullable BsonValue value, String path, List<BsonDocument> operators) {
        List<BsonValue> found = new ArrayList<>();
        collect(value, path.isEmpty() ? List.of() : List.of(Paths.split(path)), found);
        return operators.stream().allMatch(operator -> holds(found, operator));
    }

    private static void collect(@Nullable BsonValue value, List<String> path, List<BsonValue> found) {
        if (value == null || path.isEmpty()) {
            found.add(Objects.requireNonNullElse(value, ABSENT));
        } else if (value instanceof BsonArray elements && Paths.index(path.get(0)) < 0) {
            elements.stream().filter(BsonValue::isDocument).forEach(element -> collect(element, path, found));
        } else {
            collect(Bsons.child(value, path.get(0)), path.subList(1, path.size()), found);
        }
    }

    private static boolean meets(List<BsonValue> found, BsonValue condition) {
        return Clauses.split(condition).stream().allMatch(operator -> holds(found, operator));
    }

    private static boolean holds(List<BsonValue> found, BsonDocument operator) {
        String name = operator.containsKey("$regex") ? "$regex" : operator.getFirstKey();
        BsonValue operand = requireNonNull(operator.get(name));
        BsonValue negated = Clauses.negatedBy(name, operand);
        if (negated != null) {
            return !meets(found, negated);
        }
        Stream<BsonArray> arrays = found.stream().filter(BsonValue::isArray).map(BsonValue::asArray);
        return switch (name) {
            case "$exists" ->
                found.stream().allMatch(ABSENT::equals) == (operand.isNull() || Selection.isExclusion(operand));
            case "$all" ->
                operand instanceof BsonArray parts
                        && !parts.isEmpty()
                        && parts.stream().allMatch(part -> meets(found, part));
            case "$size" ->
                arrays.anyMatch(each -> operand instanceof BsonNumber size && size.longValue() == each.size());
            case "$elemMatch" ->
                arrays.flatMap(BsonArray::stream)
                        .anyMatch(element -> Clauses.isOnFields(operand)
                                ? element.isDocument() && matches(element, operand.asDocument())
                                : meets(List.of(element), operand));
            default ->
                Stream.concat(found.stream(), arrays.flatMap(BsonArray::stream))
                        .anyMatch(value -> holdsFor(value, name, operand, operator));
        };
    }

    private static boolean matches(BsonValue object, BsonDocument filter) {
        Predicate<BsonValue> isMet = part -> matches(object, part.asDocument());
        return filter.entrySet().stream().allMatch(clause -> switch (clause.getKey()) {
            case "$and" -> Bsons.oneOrMany(clause.getValue()).allMatch(isMet);
            case "$or" -> Bsons.oneOrMany(clause.getValue()).anyMatch(isMet);
            case "$nor" -> Bsons.oneOrMany(clause.getValue()).noneMatch(isMet);
            case "$comment" -> true;
            default -> holds(object, clause.getKey(), Clauses.split(clause.getValue()));
        });
    }

    private static boolean holdsFor(BsonValue value, String name, BsonValue operand, BsonDocument operator) {
        Integer order = compare(value.equals(ABSENT) ? BsonNull.VALUE : value, operand);
        return switch (name) {
            case "$eq" -> order != null && order == 0;
            case "$gt" -> order != null && order > 0;
            case "$gte" -> order != null && order >= 0;
            case "$lt" -> order != null && order < 0;
            case "$lte" -> order != null && order <= 0;
            case "$in" ->
                Bsons.oneOrMany(operand)
                        .anyMatch(
                                each -> holdsFor(value, each.isRegularExpression() ? "$regex" : "$eq", each, operator));
            case "$regex" -> value instanceof BsonString text && finds(operand, operator.get("$options"), text);
            case "$type" -> Bsons.oneOrMany(operand).anyMatch(type -> hasType(value, type));
            case "$mod" ->
                value instanceof BsonNumber number
                        && operand instanceof BsonArray pair
                        && pair.size() == 2
                        && pair.get(0) instanceof BsonNumber divisor
                        && pair.get(1) instanceof BsonNumber rest
                        && divisor.longValue() != 0
                        && number.longValue() % divisor.longValue() == rest.longValue();
            default -> name.startsWith("$bits") && value instanceof BsonNumber number && hasBits(number, name, operand);
        };
    }

    private static boolean finds(BsonValue pattern, @Nullable BsonValue options, BsonString text) {
        BsonRegularExpression regex = pattern instanceof BsonString source
                ? new BsonRegularExpression(source.getValue())
                : pattern.asRegularExpression();
        String flags = options instanceof BsonString letters ? letters.getValue() : regex.getOptions();
        return Pattern.compile("(?u" + flags.replaceAll("[^imsx]", "") + ")" + regex.getPattern())
                .matcher(text.getValue())
                .find();
    }

    private static boolean hasType(BsonValue value, BsonValue type) {
        BsonType own = value.getBsonType();
        return type instanceof BsonString name
                ? name.getValue().equalsIgnoreCase(TYPE_NAMES.getOrDefault(own, own.name()))
                        || (name.getValue().equals("number") && value instanceof BsonNumber)
                : type instanceof BsonNumber code && code.intValue() == own.getValue();
    }

    private static boolean hasBits(BsonNumber number, String operator, BsonValue mask) {
        IntStream positions = mask instanceof BsonNumber bits
                ? BitSet.valueOf(new long[] {bits.longValue()}).stream()
                : mask instanceof BsonBinary bytes
                        ? BitSet.valueOf(bytes.getData()).stream()
                        : Bsons.oneOrMany(mask).mapToInt(each -> each.asNumber().intValue());
        Stream<Boolean> asWanted = positions.mapToObj(
                position -> BigInteger.valueOf(number.longValue()).testBit(position) == operator.endsWith("Set"));
        return operator.startsWith("$bitsAll") ? asWanted.allMatch(each -> each) : asWanted.anyMatch(each -> each);
    }

    /** Returns the order of two values; null if a filter takes them for neither equal, less nor greater. */
    static @Nullable Integer compare(BsonValue a, BsonValue b) {
        if (b.getBsonType() == BsonType.MIN_KEY || b.getBsonType() == BsonType.MAX_KEY) {
            return b.getBsonType() == BsonType.MIN_KEY ? 1 : -1;
        }
        if (a instanceof BsonNumber x && b instanceof BsonNumber y) {
            if (Double.isNaN(x.doubleValue()) || Double.isNaN(y.doubleValue())) {
                return Double.compare(x.doubleValue(), y.doubleValue()) == 0 ? 0 : null;
            }
            return Numbers.compare((Number) requireNonNull(Bsons.plain(a)), (Number) requireNonNull(Bsons.plain(b)));
        }
        if (a.getBsonType() != b.getBsonType()) {
            return null;
        }
        return switch (a.getBsonType()) {
            case STRING -> compare(a.asString().getValue(), b.asString().getValue());
            case BOOLEAN -> a.asBoolean().compareTo(b.asBoolean());
            case DATE_TIME -> a.asDateTime().compareTo(b.asDateTime());
            case OBJECT_ID -> a.asObjectId().compareTo(b.asObjectId());
            default -> areAlike(a, b) ? Integer.valueOf(0) : null;
        };
    }

    /** The server orders text by its bytes. */
    static int compare(String a, String b) {
        return Arrays.compareUnsigned(a.getBytes(StandardCharsets.UTF_8), b.getBytes(StandardCharsets.UTF_8));
    }

    /** Neither the order of an object's fields counts, nor its nulls. */
    private static boolean areAlike(BsonValue a, BsonValue b) {
        if (a instanceof BsonDocument one && b instanceof BsonDocument other) {
            return Stream.concat(one.keySet().stream(), other.keySet().stream())
                    .allMatch(key ->
                            Objects.equals(0, compare(one.get(key, BsonNull.VALUE), other.get(key, BsonNull.VALUE))));
        }
        if (a instanceof BsonArray one && b instanceof BsonArray other) {
            return one.size() == other.size()
                    && IntStream.range(0, one.size())
                            .allMatch(i -> Objects.equals(0, compare(one.get(i), other.get(i))));
        }
        return a.equals(b);
    }
}
