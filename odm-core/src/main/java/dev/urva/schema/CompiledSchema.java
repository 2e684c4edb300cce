package dev.urva.schema;

import dev.urva.document.Doc;
import dev.urva.internal.export.JsonSchemaExport;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Plan;
import java.util.List;
import java.util.Map;

/** A schema, as the plan that it was compiled to. */
record CompiledSchema(Plan plan) implements Schema, Plan.Source {
    @Override
    public SchemaPath<Object> path(String path) {
        return path(path, Object.class);
    }

    @Override
    public <V> SchemaPath<V> path(String path, Class<V> valueType) {
        List<Node> nodes = plan.resolve(path).nodes();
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
