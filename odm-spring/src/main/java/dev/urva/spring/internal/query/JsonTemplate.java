package dev.urva.spring.internal.query;

import static java.util.Objects.requireNonNull;

import dev.urva.error.StrictModeException;
import dev.urva.internal.mapping.MappedPath;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.spi.ModelAccess;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonRegularExpression;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** A filter, update or stage with placeholders. An argument only ever fills in a value or a plain name, never an operator. */
final class JsonTemplate {
    /** What a part of the JSON is to the server. */
    enum Role {
        FILTER,
        UPDATE,
        EXPRESSION
    }

    private static final Set<String> RUN_CODE = Set.of("$where", "$function", "$accumulator");
    private static final Set<String> STORING = Set.of("$set", "$setOnInsert", "$min", "$max", "$push", "$addToSet");
    private static final Set<String> CLAUSES = Set.of("", "$match", "$and", "$or", "$nor");
    private static final Set<String> COMPARISONS =
            Set.of("$eq", "$ne", "$in", "$nin", "$all", "$not", "$gt", "$gte", "$lt", "$lte");
    private static final Map<String, Basic> WRAPPERS =
            Map.of(Placeholders.MASK + "oid", Basic.OBJECT_ID, Placeholders.MASK + "date", Basic.DATE);
    private static final Set<String> OF_A_DB_REF = Set.of("$ref", "$id", "$db");

    private final Literals literals;
    private final Role role;
    private final BsonValue tree;
    private final List<Function<CallArguments, @Nullable Object>> sources = new ArrayList<>();
    private final BitSet used = new BitSet();

    JsonTemplate(ModelAccess<?> access, String json, Role role, Signature signature) {
        this.literals = new Literals(access);
        this.role = role;
        Placeholders placeholders = new Placeholders();
        tree = placeholders.parse(json);
        if (!tree.isDocument() && numberOf(tree) < 0) {
            throw new IllegalArgumentException(json + " is no JSON object");
        }
        placeholders.sources.forEach(source -> sources.add(
                source instanceof Integer position
                        ? argument(position, signature)
                        : expression((String) source, signature)));
        requireNoCode(tree, false);
    }

    private Function<CallArguments, @Nullable Object> argument(int position, Signature signature) {
        if (position >= signature.valueTypes().size()) {
            throw new IllegalArgumentException("it has no parameter for ?" + position);
        }
        used.set(position);
        return call -> call.values().get(position);
    }

    private Function<CallArguments, @Nullable Object> expression(String text, Signature signature) {
        if (Pattern.compile("[{,]\\s*['\"]?\\$\\w+['\"]?\\s*:").matcher(text).find()) {
            throw new IllegalArgumentException(
                    "the expression " + text
                            + " makes an operator, but gives only a literal; build that filter in a default method, for model().find");
        }
        used.set(0, signature.valueTypes().size());
        return signature.expression(text);
    }

    private static void requireNoCode(BsonValue value, boolean isCode) {
        if (value instanceof BsonDocument fields) {
            fields.forEach(
                    (key, inner) -> requireNoCode(inner, RUN_CODE.contains(key) || (isCode && !key.endsWith("rgs"))));
        } else if (value instanceof BsonArray items) {
            items.forEach(item -> requireNoCode(item, isCode));
        } else if (isCode
                && value instanceof BsonString text
                && Placeholders.MARK.matcher(text.getValue()).find()) {
            throw new IllegalArgumentException("an argument cannot go into JavaScript, where it would be code");
        }
    }

    boolean uses(int position) {
        return used.get(position);
    }

    /** Returns what is known before any call: the JSON without the names that arguments give, and with null for their values. */
    BsonDocument outline() {
        return outline(tree) instanceof BsonDocument fields ? fields : new BsonDocument();
    }

    private BsonValue outline(BsonValue value) {
        if (!(value instanceof BsonDocument fields)) {
            return value instanceof BsonString text
                            && Placeholders.MARK.matcher(text.getValue()).find()
                    ? BsonNull.VALUE
                    : Bsons.mapElements(value, this::outline);
        }
        BsonDocument known = new BsonDocument();
        fields.forEach((name, inner) -> {
            if (!Placeholders.MARK.matcher(name).find()) {
                known.put(pathOf(name.replace(Placeholders.MASK, "$")), outline(inner));
            }
        });
        return known;
    }

    BsonDocument bind(CallArguments call) {
        List<@Nullable Object> values = new ArrayList<>();
        sources.forEach(source -> values.add(source.apply(call)));
        if (!(bind(tree, role, "", "", values) instanceof BsonDocument bound)) {
            throw new IllegalArgumentException("The argument that stands for a whole query must be an object");
        }
        return bound;
    }

    /** {@code path} is the field that a condition is on, if the value is part of one in a pipeline. */
    private BsonValue bind(BsonValue value, Role within, String key, String path, List<@Nullable Object> values) {
        if (value instanceof BsonDocument fields) {
            return object(fields, within, key, path, values);
        }
        if (value instanceof BsonArray items) {
            return Bsons.map(items, item -> bind(item, within, key, path, values));
        }
        if (value instanceof BsonRegularExpression regex) {
            return new BsonRegularExpression(
                    filled(regex.getPattern(), values, ModelAccess::quoted), regex.getOptions());
        }
        if (!(value instanceof BsonString text)
                || !Placeholders.MARK.matcher(text.getValue()).find()) {
            return literals.asIdAt(path, value);
        }
        int whole = numberOf(text);
        // Queries tell an argument that was left out by comparing '?0' with 'null'.
        BsonValue bound = whole < 0
                ? new BsonString(filled(
                        text.getValue(),
                        values,
                        key.equals("$regex") || key.equals("regex") ? ModelAccess::quoted : UnaryOperator.identity()))
                : values.get(whole) == null
                                && within == Role.EXPRESSION
                                && !text.getValue().startsWith(Placeholders.BARE)
                        ? new BsonString("null")
                        : literals.of(values.get(whole));
        if (within == Role.EXPRESSION) {
            return !text.getValue().startsWith("$") && mayBeEvaluated(bound) ? Bsons.literal(bound) : bound;
        }
        requireNoOperator(bound, key);
        return literals.asIdAt(path, bound);
    }

    private BsonValue object(BsonDocument fields, Role within, String key, String path, List<@Nullable Object> values) {
        Basic type = fields.size() == 1 ? WRAPPERS.get(fields.getFirstKey()) : null;
        if (type != null) {
            return literals.asIdAt(
                    path,
                    literals.as(
                            type,
                            key,
                            literals.of(values.get(numberOf(requireNonNull(fields.get(fields.getFirstKey())))))));
        }
        BsonDocument bound = new BsonDocument();
        fields.forEach((given, inner) -> {
            String plain = given.startsWith(Placeholders.MASK) ? "$" + given.substring(1) : nameOf(given, values);
            String name = within == Role.FILTER ? pathOf(plain) : plain;
            // An argument is rendered without its path, and a time then has no zone left to refuse.
            MappedPath target = role == Role.UPDATE && STORING.contains(key)
                    ? literals.access().root().at(name)
                    : null;
            int argument = numberOf(inner instanceof BsonDocument many ? many.getOrDefault("$each", inner) : inner);
            if (target != null && argument >= 0) {
                Object value = values.get(argument);
                target.requireZonesKept(name, value instanceof Optional<?> optional ? optional.orElse(null) : value);
            }
            Role below = name.equals("$expr")
                    ? Role.EXPRESSION
                    : name.equals("$match") || name.equals("$literal") ? Role.FILTER : within;
            boolean startsCondition =
                    role == Role.EXPRESSION && within == Role.FILTER && !name.startsWith("$") && CLAUSES.contains(key);
            bound.put(
                    name,
                    bind(inner, below, name, startsCondition ? name : COMPARISONS.contains(name) ? path : "", values));
        });
        return bound;
    }

    /** The id of a reference is the reference itself, which the model casts. */
    private String pathOf(String name) {
        int dot = name.lastIndexOf('.');
        if (dot < 1 || !Set.of("$id", "id", MappedPath.ID).contains(name.substring(dot + 1))) {
            return name;
        }
        MappedPath holder = literals.access().root().at(name.substring(0, dot));
        return holder != null && holder.mapValue() == null && holder.link() != null ? name.substring(0, dot) : name;
    }

    private static int numberOf(BsonValue value) {
        Matcher mark = Placeholders.MARK.matcher(
                value instanceof BsonString text ? text.getValue().replace(Placeholders.BARE, "") : "");
        return mark.matches() ? Integer.parseInt(mark.group(1)) : -1;
    }

    /** An argument that is a whole name may be a dotted path; a part of a name is one segment. */
    private static String nameOf(String template, List<@Nullable Object> values) {
        boolean isWhole = Placeholders.MARK.matcher(template).matches();
        return filled(template, values, name -> {
            if (!(isWhole ? EntityPath.isPlain(name) : MappedPath.isPlainName(name))) {
                throw new StrictModeException(name, "is no plain name of a field");
            }
            return name;
        });
    }

    private static String filled(String template, List<@Nullable Object> values, UnaryOperator<String> escape) {
        return Placeholders.MARK.matcher(template).replaceAll(mark -> {
            Object value = values.get(Integer.parseInt(mark.group(1)));
            if (value == null) {
                throw new IllegalArgumentException(
                        "An argument that is part of a text, a pattern or a name must not be null");
            }
            return Matcher.quoteReplacement(
                    escape.apply(value instanceof Enum<?> constant ? constant.name() : value.toString()));
        });
    }

    private static boolean mayBeEvaluated(BsonValue value) {
        return value instanceof BsonString text
                ? text.getValue().startsWith("$")
                : value instanceof BsonArray items
                        ? items.stream().anyMatch(JsonTemplate::mayBeEvaluated)
                        : value.isDocument();
    }

    private static void requireNoOperator(BsonValue value, String key) {
        if (value instanceof BsonArray items) {
            items.forEach(item -> requireNoOperator(item, key));
        } else if (value instanceof BsonDocument fields) {
            fields.forEach((name, inner) -> {
                if (name.startsWith("$") && !OF_A_DB_REF.contains(name)) {
                    // The name may come from a request, so only a short and plain one goes into the message.
                    String operator = name.matches("\\$\\w{1,40}") ? "the operator " + name : "an operator";
                    throw new StrictModeException(
                            key, "was given " + operator + ", but an argument is only ever a literal");
                }
                requireNoOperator(inner, key);
            });
        }
    }
}
