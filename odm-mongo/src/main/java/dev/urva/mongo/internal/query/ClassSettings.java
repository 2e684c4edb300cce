package dev.urva.mongo.internal.query;

import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.JavaScalars;
import dev.urva.internal.scalar.ScalarProvider;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.schema.ClassSchema;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * What an ODM says of all its classes.
 *
 * @param steps each applies one setting
 * @param converted the types that have a converter or codec
 */
public record ClassSettings(List<Consumer<ClassSchema.Builder<?>>> steps, Map<Class<?>, ScalarType> converted) {
    public <T> ClassSchema.Builder<T> start(ClassSchema.Builder<T> builder) {
        steps.forEach(step -> step.accept(builder));
        return builder;
    }

    /** Throws if a schema that was built without these would store a type otherwise than the ODM's other models. */
    public void requireApplied(Plan plan) {
        for (Node node : Nodes.reachable(plan.root())) {
            boolean hasOwnForm = node instanceof ScalarNode scalar
                    && !scalar.type().equals(JavaScalars.of(node.valueType()))
                    && !scalar.type().equals(ScalarProvider.find(node.valueType()));
            if (node != plan.root() && converted.containsKey(node.valueType()) && !hasOwnForm) {
                throw new IllegalArgumentException(
                        "This Odm has a converter for " + node.valueType().getSimpleName() + ", but the schema of "
                                + plan.valueType().getSimpleName() + " was built without it; start from odm.schema("
                                + plan.valueType().getSimpleName() + ".class)");
            }
        }
    }
}
