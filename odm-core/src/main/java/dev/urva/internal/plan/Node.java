package dev.urva.internal.plan;

import dev.urva.internal.rule.Rule;
import dev.urva.internal.rule.TypeRules;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One compiled path: its type, and all that was declared about it. */
public abstract sealed class Node permits ScalarNode, ArrayNode, MapNode, ObjectNode, MixedNode {
    public final Declaration declared;
    private final TypeRules typeRules;
    private final String label;
    private final Class<?> valueType;
    private final List<UnaryOperator<List<Rule>>> edits = new ArrayList<>(0);
    private final List<Node> followers = new ArrayList<>(0);
    private volatile List<Rule> ownRules;
    private volatile Effective effective = new Effective(-1, new Rule[0]);

    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Effective(int epoch, Rule[] rules) {}

    /** {@code rulesOf} is the key of the {@link TypeRules} that hold for the path. */
    Node(Declaration declared, Object rulesOf, String label, Class<?> valueType) {
        this.declared = declared;
        this.typeRules = TypeRules.of(rulesOf);
        this.label = label;
        this.valueType = valueType;
        this.ownRules = declared.rules;
    }

    public final TypeRules typeRules() {
        return typeRules;
    }

    /** Returns the node of an array's elements or a map's entries; null for any other node. */
    public final @Nullable Node member() {
        return this instanceof ArrayNode array ? array.element() : this instanceof MapNode map ? map.entry() : null;
    }

    /** Returns the node of what lies in this one's arrays and maps, however deep; this one if it is neither. */
    public final Node innermost() {
        Node member = member();
        return member == null ? this : member.innermost();
    }

    /** Returns the node of what lies in this one's arrays, however deep; this one if it is no array. */
    public final Node pastArrays() {
        return this instanceof ArrayNode array ? array.element().pastArrays() : this;
    }

    /** The name of the type in cast messages. */
    public String label() {
        return label;
    }

    /** The class of the values that validators see. */
    public Class<?> valueType() {
        return valueType;
    }

    /** Whether storing a mapped object's value can refuse or change it. */
    public boolean adjusts() {
        return true;
    }

    /** The rules in the order that they run: required, those of the type, then the path's own. */
    public final Rule[] ruleArray() {
        Effective current = effective;
        int epoch = TypeRules.epoch();
        if (current.epoch != epoch) {
            List<Rule> all = new ArrayList<>(ownRules);
            all.addAll(!all.isEmpty() && all.get(0).isRequired() ? 1 : 0, typeRules.rules());
            current = new Effective(epoch, all.toArray(Rule[]::new));
            effective = current;
        }
        return current.rules;
    }

    public final List<Rule> rules() {
        return List.of(ruleArray());
    }

    /** Changes the rules, safely beside running validations. */
    public final synchronized void editRules(UnaryOperator<List<Rule>> edit) {
        ownRules = edit.apply(ownRules);
        edits.add(edit);
        followers.forEach(follower -> follower.editRules(edit));
        TypeRules.rulesChanged();
    }

    /** Makes the same path in a plan for other validation groups get every rule that is added here in code, earlier or later. */
    public final synchronized void lead(Node follower) {
        edits.forEach(follower::editRules);
        followers.add(follower);
    }

    /** Whether a rule that the user declared refuses an absent value. */
    public final boolean isMarkedRequired() {
        return Stream.of(ruleArray())
                .anyMatch(rule -> rule.seesAbsent() && !rule.isCustom() && !rule.equals(Rule.PRIMITIVE));
    }

    /** Whether a value is an array or map of which a projection has left something out. */
    public static boolean isPartial(@Nullable Object value) {
        return (value instanceof ArrayNode.View list && list.partial)
                || (value instanceof MapNode.View map && map.partial);
    }
}
