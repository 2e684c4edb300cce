package dev.urva.internal.validate;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Scope;
import dev.urva.error.FieldError;
import dev.urva.error.ValidationResult;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.PlanSummary;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.plan.Slots;
import dev.urva.internal.rule.MessageTemplate;
import dev.urva.internal.rule.Rejections;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.validate.ErrorCollector.PendingError;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One walk over values, running the rules of their nodes. Saves and updates both use it. */
public final class Validation {
    /** How much a walk checks. Values that could not be cast are reported at every depth. */
    public enum Depth {
        /** No rules: only input that cannot be written, and stored values that cannot make an object. */
        CASTS,
        /** The rules that run none of a user's code. */
        DECLARED,
        /** The rules that need no waiting. */
        SYNC,
        /** All rules, on the paths that changed. */
        MODIFIED,
        /** All rules. */
        FULL,
        /** All rules, on values in the form that pre-save hooks gave them. */
        STORED
    }

    /** A mapped object as it is stored. {@code encoder} gives the form in which values are compared, as {@code equals} may say less. */
    public record Stored(Object value, BiFunction<Node, Object, ?> encoder) {
        private @Nullable Stored at(Plan plan, Object holder, int slot) {
            Object held = value.getClass() == holder.getClass() ? plan.valueAt(value, slot) : null;
            return held == null ? null : new Stored(held, encoder);
        }

        private boolean equalsAsStored(Node node, @Nullable Object other) {
            return (other == null || other instanceof NoValue || value instanceof NoValue)
                    ? value.equals(other)
                    : Objects.equals(encoder.apply(node, value), encoder.apply(node, other));
        }
    }

    /** Stands for {@code self} if no rule read other paths when the walk began. A rule of that kind which is added during the walk is skipped. */
    private static final Scope UNREAD = path -> null;

    private Depth depth;
    private final UnaryOperator<Scope> scopes;
    private final ErrorCollector collected = new ErrorCollector();
    private boolean reportsStoredMiscasts;

    /** Whether the {@link CompiledValidator} has passed the value at hand, which leaves only its custom rules. */
    private boolean passedBuiltIns;

    /** Until the walk meets this, the custom rules have run and passed already. */
    private CompiledValidator.@Nullable Failure knownFailure;

    /** The stage of the group sequences whose rules run now. */
    private int stage;

    /** The least stage after that of which a rule was met; 0 for none. */
    private int nextStage;

    /** The walks to take again for that stage, if nothing fails before it. */
    private final List<Runnable> repeats = new ArrayList<>();

    private BiPredicate<Node, @Nullable Object> isStored = (node, held) -> false;

    /** The stored form of the mapped object that the walk enters next, if only its changes are checked. */
    private @Nullable Stored before;

    /** {@code scopes} turns each subdocument into the {@code self} that its validators get. */
    public Validation(Depth depth, UnaryOperator<Scope> scopes) {
        this.depth = depth;
        this.scopes = scopes;
    }

    /** Validates a whole document or mapped object, which may be a {@link Miscast}. */
    public static ValidationResult of(Plan plan, Object value, Depth depth) {
        return of(plan, value, depth, (node, held) -> false, false);
    }

    /** {@code isStored} tells whether a path that pre-save hooks rewrite has a value from the database: a hash, which is no password. */
    public static ValidationResult of(
            Plan plan,
            Object value,
            Depth depth,
            BiPredicate<Node, @Nullable Object> isStored,
            boolean passedBuiltIns) {
        return of(plan, value, null, depth, isStored, passedBuiltIns);
    }

    /** {@code before} shows what has been {@linkplain Depth#MODIFIED modified} in a mapped object. */
    public static ValidationResult of(
            Plan plan,
            Object value,
            @Nullable Stored before,
            Depth depth,
            BiPredicate<Node, @Nullable Object> isStored,
            boolean passedBuiltIns) {
        if (passedBuiltIns && !plan.summary().hasCustomRules) {
            return ValidationResult.of(List.of(), 0);
        }
        boolean runsAll = depth == Depth.SYNC || depth == Depth.FULL || depth == Depth.STORED;
        CompiledValidator compiled = passedBuiltIns && runsAll ? CompiledValidator.of(plan) : null;
        CompiledValidator.Failure failure = null;
        try {
            if (compiled != null && compiled.runsCustomRules(value)) {
                return ValidationResult.of(List.of(), 0);
            }
        } catch (CompiledValidator.Failure e) {
            failure = e;
        }
        Validation walk = new Validation(depth, UnaryOperator.identity());
        walk.knownFailure = failure;
        walk.isStored = isStored;
        walk.before = before;
        walk.passedBuiltIns = passedBuiltIns;
        // A value that could be made keeps what is stored and does not fit.
        walk.reportsStoredMiscasts = value instanceof Miscast;
        Scope self = new ObjectScope(plan.root(), value);
        walk.below(
                "",
                false,
                value instanceof Miscast
                        ? () -> walk.value(plan.root(), value, self, 0, false)
                        : () -> walk.object(plan.root(), value, self, 1));
        // An accessor that returns a new object each time hides which value has failed.
        return walk.knownFailure != null
                ? of(plan, value, depth, isStored, false)
                : ValidationResult.of(walk.hasFindings() ? walk.await(plan) : List.of(), walk.omitted());
    }

    public static ValidationResult castErrors(String path, Node node, @Nullable Object value, boolean sensitive) {
        Validation walk = new Validation(Depth.CASTS, UnaryOperator.identity());
        walk.reportsStoredMiscasts = true;
        walk.at(path, node, value, unused -> null, sensitive);
        return ValidationResult.of(walk.await(Duration.ZERO), walk.omitted());
    }

    /** Validates one value, which may be {@link NoValue#ABSENT}, and reports below {@code path}. */
    public void at(String path, Node node, @Nullable Object value, Scope self, boolean sensitive) {
        below(path, sensitive, () -> value(node, value, self, 1, false));
    }

    /** Runs only the rules on a mapped object as a whole, or reports why it could not be made. */
    public void wholeObjectAt(String path, ObjectNode node, Object value, boolean sensitive) {
        Scope self = new ObjectScope(node, value);
        if (value instanceof Miscast) {
            at(path, node, value, self, sensitive);
        } else {
            below(path, sensitive, () -> objectRules(node.plan().planOf(value), node, value, self));
        }
    }

    private void below(String path, boolean sensitive, Runnable walk) {
        int from = collected.size;
        walk.run();
        collected.nestUnder(from, path, sensitive);
        if (nextStage > 0) {
            repeats.add(() -> below(path, sensitive, walk));
        }
    }

    /** Returns the errors of the first stage that has any. */
    public List<FieldError> await(Plan plan) {
        return await(plan.spec.asyncTimeout);
    }

    private List<FieldError> await(Duration limit) {
        List<FieldError> errors = collected.size == 0 ? List.of() : collected.await(limit);
        while (errors.isEmpty() && nextStage > 0) {
            List<Runnable> walks = List.copyOf(repeats);
            repeats.clear();
            stage = nextStage;
            nextStage = 0;
            walks.forEach(Runnable::run);
            errors = collected.await(limit);
        }
        stage = 0;
        return errors;
    }

    public boolean hasFindings() {
        return collected.size > 0 || nextStage > 0;
    }

    /** For a walk that has started no async check. */
    public boolean isValidSoFar() {
        return await(Duration.ZERO).isEmpty();
    }

    public long omitted() {
        return collected.omitted;
    }

    private void member(Object key, Node node, @Nullable Object value, Scope self, int level, boolean rewritten) {
        int from = collected.size;
        value(node, value, self, level, rewritten);
        if (collected.size > from) {
            collected.nestUnder(from, key, node.declared.sensitive);
        }
    }

    private void value(Node node, @Nullable Object value, Scope self, int level, boolean rewritten) {
        if (value == NoValue.NOT_LOADED) {
            return;
        }
        if (value instanceof Miscast bad) {
            Object partial = bad.partial();
            if (partial != null) {
                contents(node, partial, self, level + 1);
            } else if (depth != Depth.CASTS || bad.stored() == null || reportsStoredMiscasts) {
                collected.add(PendingError.miscast(node, bad), Nodes.holdsSensitive(node));
            }
            return;
        }
        if (depth != Depth.CASTS
                ? !Node.isPartial(value)
                : node.declared.namesSubtype || (node.declared.primitive && value == NoValue.ABSENT)) {
            rules(node, value, self, rewritten || (depth == Depth.STORED && node.declared.rewrittenOnSave));
        }
        if (node instanceof ScalarNode) {
            return;
        }
        if (value != null && value != NoValue.ABSENT) {
            contents(node, value, self, level + 1);
        } else if (node instanceof ObjectNode object && object.isNested()) {
            object.plan()
                    .spec
                    .paths
                    .forEach((name, child) -> member(name, child, NoValue.ABSENT, self, level + 1, false));
        }
    }

    private void contents(Node declared, Object value, Scope self, int level) {
        Node node = declared instanceof MixedNode mixed ? mixed.containerOf(value) : declared;
        if (node == null) {
            return;
        }
        Limits.checkDepth(level);
        if (node instanceof ObjectNode object) {
            object(object, value, self, level);
        } else if (node instanceof MapNode map) {
            entries(map, value, self, level);
        } else if (node instanceof ArrayNode array) {
            List<? extends @Nullable Object> items = ArrayNode.elements(value);
            for (int i = 0; i < items.size(); i++) {
                int from = collected.size;
                value(array.element(), items.get(i), self, level, false);
                if (collected.size > from) {
                    collected.nestUnder(from, i, array.element().declared.sensitive);
                }
            }
        }
    }

    private void entries(MapNode map, Object value, Scope self, int level) {
        ScalarNode keys = map.key();
        MapNode.entries(value).forEach((key, entry) -> {
            String name = map.nameOf(key);
            if (keys != null && keys.ruleArray().length > 0) {
                member(name, keys, Caster.cast(keys, key, level), self, level, false);
            }
            member(name, map.entry(), entry, self, level, false);
        });
    }

    private void object(ObjectNode node, Object holder, Scope outer, int level) {
        Plan plan = node.plan().planOf(holder);
        // Values that could not be made into their class come as bare slots.
        boolean made = holder.getClass() != Slots.class;
        boolean whole = passedBuiltIns;
        CompiledValidator compiled = made && !whole ? CompiledValidator.of(plan) : null;
        PlanSummary summary = plan.summary();
        boolean[] hasCustomRules = summary.hasCustomRulesAt;
        Scope self = node.isNested()
                ? outer
                : summary.spanningRule == null ? UNREAD : scopes.apply(ObjectScope.of(node, holder));
        Stored entered = before;
        for (int slot = 0; slot < plan.nodes.length; slot++) {
            if (!whole) {
                invalidations(plan, holder, plan.names[slot]);
                passedBuiltIns = compiled != null && compiled.passes(holder, slot);
            }
            if (passedBuiltIns && !hasCustomRules[slot]) {
                continue;
            }
            Node child = plan.nodes[slot];
            Object value = plan.valueAt(holder, slot);
            Stored old = entered == null ? null : entered.at(plan, holder, slot);
            boolean asStored = (depth == Depth.MODIFIED || child.declared.rewrittenOnSave)
                    && (plan.binding.isAsStored(holder, slot)
                            || isStored.test(child, value)
                            || (old != null && old.equalsAsStored(child, value)));
            if (entered != null) {
                before = child instanceof ObjectNode ? old : null;
            }
            if (!asStored || depth != Depth.MODIFIED) {
                member(plan.names[slot], child, value, self, level, asStored);
            } else if (!(child instanceof ScalarNode)) {
                castsOnly(plan.names[slot], child, value, self, level);
            }
        }
        passedBuiltIns = whole;
        before = entered;
        if (!whole) {
            remainder(plan, holder, self, level);
        }
        if (made && depth != Depth.CASTS && depth != Depth.DECLARED) {
            objectRules(plan, node, holder, self);
        }
    }

    /** Checks what a document holds besides its slots. */
    private void remainder(Plan plan, Object holder, Scope self, int level) {
        Map<String, @Nullable Object> unknown = plan.binding.unknownFields(holder);
        if (unknown != null) {
            contents(requireNonNull(plan.binding.unknownNode()), unknown, self, level);
        }
        invalidations(plan, holder, null);
    }

    private void objectRules(Plan plan, ObjectNode node, Object holder, Scope self) {
        for (Rule rule : plan.objectRules) {
            check(rule, node, holder, self);
        }
    }

    /** Input that could not be cast does not count as a change, but must still be reported. */
    private void castsOnly(String name, Node node, @Nullable Object value, Scope self, int level) {
        Depth outer = depth;
        depth = Depth.CASTS;
        member(name, node, value, self, level, false);
        depth = outer;
    }

    /** Reports and clears the marks of {@code invalidate} at or below a name, or all of them. */
    private void invalidations(Plan plan, Object holder, @Nullable String name) {
        Map<String, String> marks = plan.binding.invalidations(holder);
        if (marks == null || depth == Depth.CASTS) {
            return;
        }
        marks.entrySet().removeIf(mark -> {
            String path = mark.getKey();
            if (name != null && !Paths.isWithin(path, name)) {
                return false;
            }
            Rule.Wording wording = MessageTemplate.of(mark.getValue());
            PendingError entry = new PendingError(Rule.CUSTOM_KIND, wording, ((Scope) holder).get(path), null);
            collected.add(entry.at(path), plan.resolve(path).holdsSensitive());
            return true;
        });
    }

    private void rules(Node node, @Nullable Object held, Scope self, boolean requiredOnly) {
        Rule[] rules = node.ruleArray();
        boolean absent = held == NoValue.ABSENT;
        Object value = absent ? null : node instanceof ArrayNode ? ArrayNode.asStored(held) : held;
        boolean hasAsync = false;
        for (Rule rule : rules) {
            if (((absent || requiredOnly) && !rule.seesAbsent())
                    || (rule.isCustom() ? depth == Depth.DECLARED || isTooLate(rule, self) : passedBuiltIns)) {
                continue;
            }
            if (rule.check() == null) {
                hasAsync = true;
            } else if (!check(rule, node, value, self)) {
                return;
            }
        }
        if (hasAsync && depth != Depth.SYNC && stage == 0) {
            for (Rule rule : rules) {
                start(rule, node, value, self);
            }
        }
    }

    /** Returns false if the value itself has an error, as a path has only one. */
    private boolean check(Rule rule, Node node, @Nullable Object value, Scope self) {
        if (rule.stage() != stage) {
            nextStage = rule.stage() > stage && (nextStage == 0 || rule.stage() < nextStage) ? rule.stage() : nextStage;
            return true;
        }
        RuntimeException reason = null;
        try {
            if (passes(rule, value, self)) {
                return true;
            }
        } catch (Rejections rejections) {
            rejections.all.forEach(rejection -> reject(rule, node, value, rejection));
            return rejections.all.stream()
                    .noneMatch(rejection -> rejection.segments().isEmpty());
        } catch (RuntimeException e) {
            reason = e;
        }
        collected.add(new PendingError(rule.kind(), rule.wording(), value, reason), Nodes.holdsSensitive(node));
        return false;
    }

    private boolean passes(Rule rule, @Nullable Object value, Scope self) {
        CompiledValidator.Failure known = knownFailure;
        if (known == null) {
            return requireNonNull(rule.check()).test(value, self);
        }
        if (known.rule.equals(rule) && Objects.deepEquals(known.value, value)) {
            knownFailure = null;
            if (known.getCause() instanceof RuntimeException thrown) {
                throw thrown;
            }
        }
        return knownFailure != null;
    }

    private void reject(Rule rule, Node node, @Nullable Object value, Rejections.Rejection rejection) {
        String below = String.join(".", rejection.segments());
        Rejections.Found found = rejection.found() != null
                ? rejection.found()
                : new Rejections.Found(
                        rule.kind(), below.isEmpty() ? value : new ObjectScope(node, value).get(below), null, false);
        String path = node instanceof ObjectNode object && value != null && !below.isEmpty()
                ? object.plan().planOf(value).storedPath(below)
                : below;
        PendingError entry = new PendingError(found.kind(), rejection.wording(), found.value(), found.reason());
        collected.add(entry.at(path), found.isSensitive() || Nodes.holdsSensitive(node));
    }

    private void start(Rule rule, Node node, @Nullable Object value, Scope self) {
        BiFunction<@Nullable Object, Scope, CompletionStage<Boolean>> check = rule.asyncCheck();
        if (check == null || isTooLate(rule, self)) {
            return;
        }
        PendingError entry = new PendingError(rule.kind(), rule.wording(), value, null);
        try {
            entry.pending = check.apply(value, self).toCompletableFuture();
        } catch (RuntimeException e) {
            entry.pending = CompletableFuture.failedFuture(e);
        }
        collected.add(entry, Nodes.holdsSensitive(node));
    }

    @SuppressWarnings("ReferenceEquality") // It is a marker.
    private static boolean isTooLate(Rule rule, Scope self) {
        return self == UNREAD && rule.readsScope();
    }
}
