package dev.urva.internal.export;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.rule.Check;
import dev.urva.internal.rule.Checks;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.Numbers;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDecimal128;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.types.Decimal128;
import org.jspecify.annotations.Nullable;

/** Translates a plan. Where the server counts differently, the exported rule is the looser one. */
public final class JsonSchemaExport {
    private static final BsonString HAS_ASTRAL = new BsonString("[\\x{10000}-\\x{10FFFF}]");
    private static final BsonString NOT_BLANK = new BsonString(
            "[^\\t-\\r\\x1c-\\x20\\x{1680}\\x{2000}-\\x{2006}\\x{2008}-\\x{200a}\\x{2028}\\x{2029}\\x{205f}\\x{3000}]");

    /** The rules that the server cannot check. */
    public final Set<String> unexported = new LinkedHashSet<>();

    private final Set<Plan> open = new HashSet<>();
    public final BsonDocument document = new BsonDocument("bsonType", new BsonString("object"));

    public JsonSchemaExport(Plan plan) {
        object(plan, "", document);
    }

    private void object(Plan plan, String path, BsonDocument schema) {
        if (!open.add(plan)) {
            unexported.add(path + ": recursive schema");
            return;
        }
        fields(plan, Map.of(), path, schema);
        String key = plan.spec.discriminatorKey;
        plan.spec.variants.forEach((name, variant) -> {
            BsonDocument isVariant = new BsonDocument();
            if (variant.spec.discriminatorValue != null) {
                isVariant.put("required", strings(List.of(requireNonNull(key))));
            }
            isVariant.put("properties", new BsonDocument(key, new BsonDocument("enum", strings(List.of(name)))));
            BsonDocument own = new BsonDocument();
            fields(variant, plan.spec.paths, path, own);
            add(schema, "anyOf", Bsons.array(new BsonDocument("not", isVariant), own));
        });
        open.remove(plan);
    }

    private void fields(Plan plan, Map<String, Node> inherited, String path, BsonDocument schema) {
        BsonDocument properties = new BsonDocument();
        List<String> required = new ArrayList<>();
        plan.spec.paths.forEach((name, node) -> {
            if (inherited.containsKey(name)) {
                return;
            }
            properties.put(name, value(node, Paths.join(path, name)));
            if (mustExist(node)) {
                required.add(name);
            }
        });
        if (!required.isEmpty()) {
            schema.put("required", strings(required));
        }
        schema.put("properties", properties);
        plan.spec.rules.forEach(rule -> skip(path, rule));
    }

    private BsonDocument value(Node node, String path) {
        BsonDocument schema = new BsonDocument();
        boolean nullable = !node.declared.primitive
                && !mustExist(node)
                && node.rules().stream().noneMatch(rule -> rule.check() instanceof Checks.NotNull);
        List<String> types = new ArrayList<>(bsonTypes(node));
        if (!types.isEmpty()) {
            if (nullable) {
                types.add("null");
            }
            schema.put("bsonType", strings(types));
        } else if (!nullable) {
            schema.put("not", new BsonDocument("bsonType", new BsonString("null")));
        }
        if (node instanceof ScalarNode scalar) {
            addRange(scalar, schema);
        }
        for (Rule rule : node.rules()) {
            boolean appliesToStoredForm = rule.seesAbsent() || !node.declared.rewrittenOnSave;
            if (!appliesToStoredForm || rule.isCustom() || !addRule(node, rule.check(), schema)) {
                skip(path, rule);
            }
        }
        if (node instanceof ArrayNode array) {
            schema.put("items", value(array.element(), path + ".$"));
        } else if (node instanceof ObjectNode object) {
            object(object.plan(), path, schema);
        } else if (node instanceof MapNode map) {
            schema.put("additionalProperties", value(map.entry(), path + ".$"));
            ScalarNode key = map.key();
            if (key != null) {
                key.rules().forEach(rule -> skip(path + ".$ (key)", rule));
            }
        }
        return schema;
    }

    private void skip(String path, Rule rule) {
        unexported.add(path + ": " + rule.kind());
    }

    private static boolean mustExist(Node node) {
        if (node instanceof ObjectNode object && object.isNested()) {
            return object.plan().spec.paths.values().stream().anyMatch(JsonSchemaExport::mustExist);
        }
        // A primitive has a value even when none is stored.
        if (node.declared.primitive && (node.declared.defaultValue != null || !node.isMarkedRequired())) {
            return false;
        }
        return node.rules().stream()
                .anyMatch(rule -> rule.seesAbsent()
                        && !rule.isCustom()
                        && (rule.check() instanceof Checks.NotNull
                                || rule.check() instanceof Checks.NotEmpty
                                || (rule.isRequired() && !node.typeRules().hasOwnRequiredCheck())));
    }

    private static List<String> bsonTypes(Node node) {
        if (node instanceof ArrayNode) {
            return List.of("array");
        }
        if (node instanceof MapNode || node instanceof ObjectNode) {
            return List.of("object");
        }
        Basic stored = node instanceof ScalarNode scalar ? scalar.type().stored() : null;
        if (stored == null) {
            return List.of();
        }
        return switch (stored) {
            case STRING -> ((ScalarNode) node).mayHoldObjectId() ? List.of("string", "objectId") : List.of("string");
            // Arithmetic on the server may change a number's width.
            case NUMBER, INT32, INT64, DOUBLE, DECIMAL -> List.of("number");
            case BOOLEAN -> List.of("bool");
            case DATE -> List.of("date");
            case OBJECT_ID -> List.of("objectId");
            case UUID, BINARY -> List.of("binData");
        };
    }

    private static BsonArray strings(List<String> values) {
        return Bsons.map(values, BsonString::new);
    }

    /** Adds a keyword, also where the schema has one of that name already. */
    private static void add(BsonDocument schema, String keyword, BsonValue value) {
        if (schema.containsKey(keyword)) {
            addAll(schema, new BsonDocument(keyword, value));
        } else {
            schema.put(keyword, value);
        }
    }

    private static void addAll(BsonDocument schema, BsonDocument keywords) {
        schema.computeIfAbsent("allOf", unused -> new BsonArray()).asArray().add(keywords);
    }

    /** Adds what a scalar's type allows beyond its BSON type. */
    private static void addRange(ScalarNode node, BsonDocument schema) {
        Basic stored = node.type().stored();
        if (stored == Basic.INT32 || stored == Basic.INT64) {
            schema.put("multipleOf", new BsonInt32(1));
        }
        if (stored == Basic.INT32) {
            BsonDocument least = new BsonDocument("minimum", new BsonInt32(Integer.MIN_VALUE));
            addAll(schema, least.append("maximum", new BsonInt32(Integer.MAX_VALUE)));
        }
        if (node.valueType().isEnum()) {
            addEnum(node, Arrays.asList(node.valueType().getEnumConstants()), schema);
        }
    }

    /** Adds a check's keywords, or returns false if the server cannot express it. */
    private static boolean addRule(Node node, @Nullable Check check, BsonDocument schema) {
        boolean isText = node instanceof ScalarNode scalar && scalar.type() == Basic.STRING;
        if (check instanceof Checks.Required) {
            return !node.typeRules().hasOwnRequiredCheck()
                    && (!isText || addSize(node, true, new Checks.Size(1, Integer.MAX_VALUE), schema));
        }
        if (check instanceof Checks.NotEmpty rule) {
            return rule.trimmed()
                    ? isText && addPattern(NOT_BLANK, schema)
                    : addSize(node, isText, new Checks.Size(1, Integer.MAX_VALUE), schema);
        }
        if (check instanceof Checks.Size size) {
            return addSize(node, isText, size, schema);
        }
        if (check instanceof Checks.Bound bound) {
            return addBound(node, bound, schema);
        }
        if (check instanceof Checks.OneOf oneOf) {
            return addEnum(node, oneOf.values(), schema);
        }
        if (check instanceof Checks.Matches matches) {
            String pattern = isText ? PortablePatterns.translate(matches.pattern()) : null;
            String anchored = matches.whole() ? "\\A(?:" + pattern + ")\\z" : "\\A\\z|(?:" + pattern + ")";
            return pattern != null && addPattern(new BsonString(anchored), schema);
        }
        return check instanceof Checks.NotNull;
    }

    private static boolean addPattern(BsonString pattern, BsonDocument schema) {
        add(schema, "pattern", pattern);
        return true;
    }

    private static boolean addEnum(Node node, Collection<?> allowed, BsonDocument schema) {
        BsonArray values = Bsons.map(allowed, value -> Encoder.toBson(node, value));
        values.add(BsonNull.VALUE);
        add(schema, "enum", values);
        return true;
    }

    private static boolean addSize(Node node, boolean isText, Checks.Size size, BsonDocument schema) {
        String unit =
                isText ? "Length" : node instanceof ArrayNode ? "Items" : node instanceof MapNode ? "Properties" : null;
        if (unit == null) {
            return false;
        }
        if (isText && size.min() > 1) {
            // The server counts code points, and one of those beyond U+FFFF is two units in Java.
            BsonDocument withAstral = new BsonDocument("pattern", HAS_ASTRAL)
                    .append("minLength", new BsonInt32(size.min() - size.min() / 2));
            add(schema, "anyOf", Bsons.array(new BsonDocument("minLength", new BsonInt32(size.min())), withAstral));
        } else if (size.min() > 0) {
            add(schema, "min" + unit, new BsonInt32(size.min()));
        }
        if (size.max() < Integer.MAX_VALUE) {
            add(schema, "max" + unit, new BsonInt32(Math.max(0, size.max())));
        }
        return true;
    }

    private static boolean addBound(Node node, Checks.Bound bound, BsonDocument schema) {
        Basic stored = node instanceof ScalarNode scalar ? scalar.type().stored() : null;
        // A float is stored widened, and a converter stores any number that it likes.
        if (stored == null
                || ((ScalarNode) node).usualType != null
                || !stored.isNumeric()
                || node.valueType() == Float.class
                || !Double.isFinite(bound.limit().doubleValue())) {
            return false;
        }
        BigDecimal exact = Numbers.decimalOf(bound.limit());
        if (exact.precision() > 34) {
            return false;
        }
        BsonValue limit = Numbers.isIntegral(bound.limit())
                ? new BsonInt64(bound.limit().longValue())
                : stored == Basic.NUMBER || stored == Basic.DOUBLE
                        ? new BsonDouble(exact.doubleValue())
                        : new BsonDecimal128(new Decimal128(exact));
        String keyword = bound.side() > 0 ? "minimum" : "maximum";
        if (bound.inclusive()) {
            add(schema, keyword, limit);
        } else {
            String exclusive = bound.side() > 0 ? "exclusiveMinimum" : "exclusiveMaximum";
            addAll(schema, new BsonDocument(keyword, limit).append(exclusive, BsonBoolean.TRUE));
        }
        return true;
    }
}
