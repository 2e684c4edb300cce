package dev.urva.schema;

import dev.urva.document.Doc;
import dev.urva.internal.export.JsonSchemaExport;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.mapping.GroupedPlans;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Plan;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A schema, as the plan that it was compiled to. */
record CompiledSchema(Plan plan, @Nullable GroupedPlans grouped) implements Schema, Plan.Source {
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
    public JsonSchema toJsonSchema() {
        JsonSchemaExport export = new JsonSchemaExport(plan);
        return new JsonSchema(export.document(), export.unexported());
    }

    @Override
    public String toString() {
        return "Schema" + plan.spec.paths.keySet();
    }
}
