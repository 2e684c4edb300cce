package dev.urva.schema;

import dev.urva.document.Doc;
import dev.urva.internal.export.JsonSchemaExport;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.mapping.GroupedPlans;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A schema, as the plan that it was compiled to. */
record CompiledSchema(
        Plan plan, @Nullable GroupedPlans grouped, @Nullable Supplier<Builder> extension)
        implements Schema, Plan.Source {
    @Override
    public Plan plan(@Nullable List<Class<?>> groups, boolean inserting) {
        if (grouped == null && groups != null) {
            throw new IllegalArgumentException(
                    "Validation groups belong to the constraints of a class; the rules of a Doc have none");
        }
        return grouped == null ? plan : grouped.of(groups, inserting);
    }

    @Override
    public SchemaPath<Object> path(String path) {
        return path(path, Object.class);
    }

    @Override
    public <V> SchemaPath<V> path(String path, Class<V> valueType) {
        List<Node> nodes = plan.resolve(plan.storedPath(path)).nodes();
        if (nodes.isEmpty() || nodes.contains(MixedNode.PLAIN)) {
            throw new IllegalArgumentException("Path `" + path + "` is not in the schema");
        }
        for (Node node : nodes) {
            if (!valueType.isAssignableFrom(node.valueType())) {
                throw new IllegalArgumentException("Path `" + path + "` holds values of "
                        + node.valueType().getName() + ", not " + valueType.getName());
            }
        }
        return new SchemaPath<>(nodes, null);
    }

    @Override
    public Doc newDocument(Map<String, ?> input) {
        if (plan.isTyped()) {
            throw new IllegalStateException(
                    "This schema describes " + plan.valueType().getName() + "; use its model or ClassSchema");
        }
        return (Doc) Lifecycle.create(plan, input);
    }

    @Override
    public Map<String, Class<?>> paths() {
        Map<String, Class<?>> paths = new LinkedHashMap<>();
        Nodes.plansOf(plan.root()).forEach(each -> list(each, "", paths));
        return Collections.unmodifiableMap(paths);
    }

    private static void list(Plan plan, String prefix, Map<String, Class<?>> paths) {
        plan.spec.paths.forEach((name, node) -> {
            if (node instanceof ObjectNode object && object.isNested()) {
                list(object.plan(), Paths.join(prefix, name), paths);
            } else {
                paths.merge(
                        Paths.join(prefix, name), node.valueType(), (one, other) -> one == other ? one : Object.class);
            }
        });
    }

    @Override
    public Builder extend() {
        if (extension == null) {
            throw new IllegalStateException(
                    "This schema describes " + plan.valueType().getName() + "; extend its ClassSchema");
        }
        return extension.get();
    }

    @Override
    public JsonSchema toJsonSchema() {
        JsonSchemaExport export = new JsonSchemaExport(plan);
        return new JsonSchema(export.document, List.copyOf(export.unexported));
    }

    @Override
    public String toString() {
        return "Schema" + plan.spec.paths.keySet();
    }
}
