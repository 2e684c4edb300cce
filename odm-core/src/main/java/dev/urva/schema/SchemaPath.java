package dev.urva.schema;

import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.rule.TypeRules;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A path of a schema that exists already. A rule added here takes effect at once, for every model of the schema, and safely
 * beside running threads. A path inside a subdocument belongs to the subdocument's schema, wherever that is used.
 *
 * @param <V> the type of the path's values
 */
public final class SchemaPath<V> extends Rules<V, SchemaPath<V>> {
    private final List<Node> nodes;
    private final @Nullable Rule last;

    SchemaPath(List<Node> nodes, @Nullable Rule last) {
        this.nodes = nodes;
        this.last = last;
    }

    @Override
    TypeRules typeRules() {
        return nodes.get(0).typeRules();
    }

    @Override
    SchemaPath<V> add(String method, Rule rule) {
        if (nodes.get(0) instanceof ObjectNode object && object.isNested()) {
            throw nestedHasNoRules(method);
        }
        return edit(rules -> Rule.append(rules, rule), rule);
    }

    @Override
    SchemaPath<V> amend(UnaryOperator<Rule> change) {
        Rule old = requireLast(last);
        Rule changed = change.apply(old);
        return edit(rules -> Rule.replace(rules, old, changed), changed);
    }

    private SchemaPath<V> edit(UnaryOperator<List<Rule>> edit, Rule newest) {
        for (Node node : nodes) {
            node.editRules(edit);
        }
        return new SchemaPath<>(nodes, newest);
    }
}
