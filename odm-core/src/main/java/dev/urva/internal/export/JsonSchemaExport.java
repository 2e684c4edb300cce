package dev.urva.internal.export;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.rule.Checks;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;

/** Translates a plan. Where the server counts differently, the exported rule is the looser one. */
public final class JsonSchemaExport {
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
            BsonDocument isVariant = new BsonDocument(
                    "properties", new BsonDocument(key, new BsonDocument("enum", strings(List.of(name)))));
            if (variant.spec.discriminatorValue != null) {
                isVariant = new BsonDocument("required", strings(List.of(requireNonNull(key))))
                        .append("properties", isVariant.get("properties"));
            }
            BsonDocument own = new BsonDocument();
            fields(variant, plan.spec.paths, path, own);
            Keywords.add(schema, "anyOf", Bsons.array(new BsonDocument("not", isVariant), own));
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
        for (Rule rule : plan.spec.rules) {
            skip(path, rule);
        }
    }

    private BsonDocument value(Node node, String path) {
        BsonDocument schema = new BsonDocument();
        boolean nullable = !node.declared.primitive
                && !mustExist(node)
                && node.rules().stream().noneMatch(rule -> rule.check() instanceof Checks.NotNull);
        List<String> types = new ArrayList<>(bsonTypes(node));
        if (types.isEmpty() && !nullable) {
            schema.put("not", new BsonDocument("bsonType", new BsonString("null")));
        }
        if (!types.isEmpty()) {
            if (nullable) {
                types.add("null");
            }
            schema.put("bsonType", strings(types));
        }
        if (node instanceof ScalarNode scalar) {
            Keywords.addRange(scalar, schema);
        }
        for (Rule rule : node.rules()) {
            boolean appliesToStoredForm = rule.seesAbsent() || !node.declared.rewrittenOnSave;
            if (!appliesToStoredForm || rule.isCustom() || !Keywords.addRule(node, rule.check(), schema)) {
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
}
