package dev.urva.spring.internal.query;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.mapping.MappedPath;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.mongo.internal.spi.ModelAccess;
import dev.urva.spring.internal.mapping.AnnotatedIndexes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.BsonRegularExpression;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;
import org.springframework.data.domain.Range;
import org.springframework.data.geo.Distance;
import org.springframework.data.geo.Point;
import org.springframework.data.geo.Shape;
import org.springframework.data.repository.query.parser.Part;
import org.springframework.util.ClassUtils;

/** The condition for each keyword of a method's name, with the meaning that it has in Spring Data MongoDB. */
record KeywordCondition(Literals literals, Part part, EntityPath path) {
    private static final Set<Part.Type> ON_TEXT = EnumSet.of(
            Part.Type.LIKE, Part.Type.NOT_LIKE, Part.Type.STARTING_WITH, Part.Type.ENDING_WITH, Part.Type.REGEX);
    private static final Set<Part.Type> WITH_CASE = EnumSet.of(
            Part.Type.SIMPLE_PROPERTY,
            Part.Type.NEGATING_SIMPLE_PROPERTY,
            Part.Type.IN,
            Part.Type.NOT_IN,
            Part.Type.CONTAINING,
            Part.Type.NOT_CONTAINING);

    /** Checks the keyword against its path and the parameters that are left, and returns how many of those it takes. */
    int arity(List<Class<?>> parameters) {
        Part.Type type = part.getType();
        boolean isContaining = type == Part.Type.CONTAINING || type == Part.Type.NOT_CONTAINING;
        require(path.holdsText() || !(ON_TEXT.contains(type) || (isContaining && !path.isArray())), "text");
        if (part.shouldIgnoreCase() == Part.IgnoreCaseType.ALWAYS
                && !(path.holdsText() && (ON_TEXT.contains(type) || WITH_CASE.contains(type)))) {
            throw new IllegalArgumentException(
                    "IgnoreCase goes with text that is matched, which `" + path.stored() + "` is not");
        }
        require(
                (type != Part.Type.TRUE && type != Part.Type.FALSE)
                        || path.single().valueType().isAssignableFrom(Boolean.class),
                "a boolean");
        require(
                (type != Part.Type.IS_EMPTY && type != Part.Type.IS_NOT_EMPTY)
                        || path.field().scalar() == null
                        || path.holdsText(),
                "text, a collection or a map");
        boolean takesRange = type == Part.Type.BETWEEN && !parameters.isEmpty() && parameters.get(0) == Range.class;
        boolean takesDistance = type == Part.Type.NEAR
                && parameters.size() > 1
                && (parameters.get(1) == Distance.class || parameters.get(1) == Range.class);
        int count = takesRange || type == Part.Type.EXISTS ? 1 : takesDistance ? 2 : part.getNumberOfArguments();
        if (count > parameters.size()) {
            throw new IllegalArgumentException(
                    "it has no parameter for `" + part.getProperty().toDotPath() + "`");
        }
        parameters.subList(0, takesRange || takesDistance ? 0 : count).forEach(this::requireFit);
        return count;
    }

    private void require(boolean fits, String wanted) {
        if (!fits) {
            throw new IllegalArgumentException(keyword() + " needs " + wanted + ", and the type of `"
                    + part.getProperty().toDotPath() + "` is " + path.field().label());
        }
    }

    private String keyword() {
        return part.getType().getKeywords().stream()
                .min(Comparator.comparing(String::length))
                .orElseThrow();
    }

    /** Text can be cast to any single value, and a number to any other; all else must be of the path's own type. */
    private void requireFit(Class<?> declared) {
        Class<?> given = ClassUtils.resolvePrimitiveIfNecessary(declared);
        Class<?> held = path.single().valueType();
        ScalarType scalar = path.single().scalar();
        boolean fits = switch (part.getType()) {
            case EXISTS -> given == Boolean.class;
            case NEAR -> Point.class.isAssignableFrom(given);
            case WITHIN -> Shape.class.isAssignableFrom(given);
            default ->
                scalar == null
                        || scalar.stored() == null
                        || given.isAssignableFrom(held)
                        || held.isAssignableFrom(given)
                        || ScalarType.of(given) == null
                        || given == String.class
                        || given == Pattern.class
                        || held == String.class
                        || sameFamily(requireNonNull(ScalarType.of(given)).stored(), scalar.stored());
        };
        if (!fits) {
            throw new IllegalArgumentException(declared.getSimpleName() + " is no type of argument for " + keyword()
                    + " on `" + part.getProperty().toDotPath() + "`, whose type is "
                    + path.single().label());
        }
    }

    private static boolean sameFamily(@Nullable Basic given, @Nullable Basic held) {
        return given == held || (given != null && held != null && given.isNumeric() && held.isNumeric());
    }

    BsonValue condition(List<@Nullable Object> arguments) {
        Object first = arguments.isEmpty() ? null : arguments.get(0);
        return switch (part.getType()) {
            case SIMPLE_PROPERTY -> equalTo(value(first));
            case NEGATING_SIMPLE_PROPERTY -> other(value(first));
            case IS_NULL -> BsonNull.VALUE;
            case IS_NOT_NULL -> other(BsonNull.VALUE);
            case TRUE -> BsonBoolean.TRUE;
            case FALSE -> BsonBoolean.FALSE;
            case EXISTS -> new BsonDocument("$exists", BsonBoolean.valueOf((Boolean) present(first)));
            case GREATER_THAN, AFTER -> new BsonDocument("$gt", literals.at(path, first));
            case GREATER_THAN_EQUAL -> new BsonDocument("$gte", literals.at(path, first));
            case LESS_THAN, BEFORE -> new BsonDocument("$lt", literals.at(path, first));
            case LESS_THAN_EQUAL -> new BsonDocument("$lte", literals.at(path, first));
            case BETWEEN ->
                arguments.size() == 1
                        ? within((Range<?>) present(first))
                        : new BsonDocument("$gt", literals.at(path, first))
                                .append("$lt", literals.at(path, arguments.get(1)));
            case IN -> new BsonDocument("$in", each(first, this::value));
            case NOT_IN -> new BsonDocument("$nin", each(first, this::value));
            case CONTAINING ->
                path.isArray() ? new BsonDocument("$in", each(first, this::element)) : pattern("", first, "");
            case NOT_CONTAINING ->
                path.isArray() ? new BsonDocument("$nin", each(first, this::element)) : other(pattern("", first, ""));
            case STARTING_WITH -> pattern("^", first, "");
            case ENDING_WITH -> pattern("", first, "\\z");
            case LIKE -> like(first);
            case NOT_LIKE -> other(like(first));
            case REGEX ->
                first instanceof Pattern
                        ? literals.of(first)
                        : regex(present(first).toString());
            case IS_EMPTY -> empty();
            case IS_NOT_EMPTY -> new BsonDocument("$not", empty());
            case NEAR ->
                GeoConditions.near(
                        (Point) present(first),
                        arguments.size() > 1 ? arguments.get(1) : null,
                        AnnotatedIndexes.isSpherical(path.field()));
            case WITHIN -> GeoConditions.within((Shape) present(first));
        };
    }

    private Object present(@Nullable Object argument) {
        if (argument == null) {
            throw new IllegalArgumentException("The argument for " + keyword() + " on `"
                    + part.getProperty().toDotPath() + "` must not be null");
        }
        return argument;
    }

    private boolean ignoresCase() {
        return part.shouldIgnoreCase() == Part.IgnoreCaseType.ALWAYS
                || (part.shouldIgnoreCase() == Part.IgnoreCaseType.WHEN_POSSIBLE
                        && path.single().valueType() == String.class
                        && !path.field().isId());
    }

    private BsonValue value(@Nullable Object argument) {
        return argument instanceof String && ignoresCase()
                ? pattern("^", argument, "\\z")
                : literals.at(path, argument);
    }

    /** Where case is ignored, Spring Data looks inside the elements too. */
    private BsonValue element(@Nullable Object argument) {
        return ignoresCase() ? pattern("", argument, "") : literals.at(path, argument);
    }

    private static BsonValue equalTo(BsonValue value) {
        return value.isDocument() ? new BsonDocument("$eq", value) : value;
    }

    private static BsonDocument other(BsonValue value) {
        return new BsonDocument(value.isRegularExpression() ? "$not" : "$ne", value);
    }

    private BsonArray each(@Nullable Object argument, Function<@Nullable Object, BsonValue> render) {
        Object given = present(argument);
        List<@Nullable Object> items = new ArrayList<>();
        if (given instanceof Iterable<?> many) {
            many.forEach(items::add);
        } else {
            items.addAll(Objects.requireNonNullElse(MappedPath.elementsOf(given), List.of(given)));
        }
        return Bsons.map(items, render);
    }

    private BsonDocument within(Range<?> range) {
        BsonDocument bounds = new BsonDocument();
        range.getLowerBound()
                .getValue()
                .ifPresent(low ->
                        bounds.put(range.getLowerBound().isInclusive() ? "$gte" : "$gt", literals.at(path, low)));
        range.getUpperBound()
                .getValue()
                .ifPresent(high ->
                        bounds.put(range.getUpperBound().isInclusive() ? "$lte" : "$lt", literals.at(path, high)));
        return bounds.isEmpty() ? new BsonDocument("$nin", new BsonArray()) : bounds;
    }

    /** The match is not anchored, so a star at either end adds nothing; any other is literal. */
    private BsonValue like(@Nullable Object argument) {
        return pattern("", present(argument).toString().replaceAll("^\\*|\\*\\z", ""), "");
    }

    private BsonValue pattern(String before, @Nullable Object argument, String after) {
        return regex(before + ModelAccess.quoted(present(argument).toString()) + after);
    }

    private BsonValue regex(String pattern) {
        return new BsonRegularExpression(pattern, ignoresCase() ? "i" : "");
    }

    private BsonDocument empty() {
        return path.isArray()
                ? new BsonDocument("$size", new BsonInt32(0))
                : new BsonDocument("$eq", path.field().scalar() != null ? new BsonString("") : new BsonDocument());
    }
}
