package dev.urva.schema;

import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.Basic;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The immutable state behind a {@link PathType}.
 *
 * @param type the key of its {@link TypeRules}
 * @param fields for a nested path, what declares its fields
 * @param last the rule that was added last
 */
record PathSpec(
        Object type,
        BiFunction<Declaration, Context, Node> factory,
        Declaration declared,
        @Nullable Consumer<Schema.Builder> fields,
        @Nullable Rule last) {
    /** What a path needs to know of the schema that it is built into. */
    record Context(Blueprint.Unknown unknown, boolean strictCasting, Supplier<Plan> self) {}

    static PathSpec of(Object type, BiFunction<Declaration, Context, Node> factory) {
        return new PathSpec(type, factory, new Declaration(), null, null);
    }

    static PathSpec of(Basic type) {
        return of(type, (declared, context) -> new ScalarNode(declared, type));
    }

    static PathSpec nested(Consumer<Schema.Builder> fields) {
        BiFunction<Declaration, Context, Node> factory = (declared, context) -> {
            Schema.Builder builder = Schema.builder();
            fields.accept(builder);
            Plan plan = builder.compileNested(context);
            return new ObjectNode(declared, () -> plan, true);
        };
        return new PathSpec("Nested", factory, new Declaration(), fields, null);
    }

    PathSpec with(Consumer<Declaration> change) {
        Declaration copy = declared.copy();
        change.accept(copy);
        return new PathSpec(type, factory, copy, fields, last);
    }

    PathSpec withRules(List<Rule> rules, Rule added) {
        return new PathSpec(type, factory, with(copy -> copy.rules = rules).declared, fields, added);
    }

    Node compile(Context context) {
        return factory.apply(with(copy -> copy.strictCasting = context.strictCasting()).declared, context);
    }
}
