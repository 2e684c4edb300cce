package dev.urva.internal.validate;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.document.Scope;
import dev.urva.internal.cast.Normalizer;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Binding;
import dev.urva.internal.plan.MapNode;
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
import dev.urva.internal.rule.Check;
import dev.urva.internal.rule.Checks;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.Numbers;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A plan's built-in rules composed into method handles, which the JIT compiles as if they were written by hand. They
 * can only tell that a value passes. Any other value takes the ordinary walk, which alone finds errors, so they may leave out
 * what is rare. They never run a user's code, which must run exactly once: for a value that has passed, only that is left to run.
 */
public final class CompiledValidator {
    /** Composing handles takes milliseconds, which a schema that is seldom used would never earn back. */
    static final int WALKS_BEFORE_COMPILING = 200;

    /** Past this, the generated code outgrows what the JIT inlines and the processor caches, and a loop is faster. */
    private static final int MAX_SLOTS = 128;

    private static final MethodType TEST = MethodType.methodType(boolean.class, Object.class);
    static final MethodHandle YES = constant(true);
    private static final MethodHandle NO = constant(false);

    private final MethodHandle whole;
    private final MethodHandle[] slots;
    private final @Nullable MethodHandle customRules;

    /** A custom rule that has failed, with what it threw, if anything. */
    static final class Failure extends RuntimeException {
        private static final long serialVersionUID = 1L;
        final transient Rule rule;
        final transient @Nullable Object value;

        Failure(Rule rule, @Nullable Object value, @Nullable RuntimeException thrown) {
            super(null, thrown, false, false);
            this.rule = rule;
            this.value = value;
        }
    }

    CompiledValidator(Plan plan) {
        slots = slotTests(plan, new HashSet<>());
        whole = objectTest(plan, slots, new HashSet<>());
        customRules = plan.summary().hasCustomRules ? CompiledCustomRules.of(plan) : null;
    }

    /** Returns a plan's compiled validator, once the plan has been used enough to have one. */
    static @Nullable CompiledValidator of(Plan plan) {
        PlanSummary summary = plan.summary();
        CompiledValidator known = (CompiledValidator) summary.compiled;
        if (known == null && ++summary.walks > WALKS_BEFORE_COMPILING) {
            known = new CompiledValidator(plan);
            summary.compiled = known;
        }
        return known;
    }

    /** Whether a value is certain to keep the built-in rules, and to be stored as it is. False says nothing. */
    public static boolean accepts(Plan plan, Object value) {
        CompiledValidator compiled = of(plan);
        return compiled != null && compiled.passes(value);
    }

    boolean passes(Object holder) {
        return invoke(whole, holder);
    }

    /** Runs the custom rules on a value that has passed, and throws the first {@link Failure}. Returns false if the walk must run them. */
    boolean runsCustomRules(Object holder) {
        return customRules != null && invoke(customRules, holder);
    }

    /** The holder must be of the plan's own class. */
    boolean passes(Object holder, int slot) {
        return invoke(slots[slot], holder);
    }

    private static boolean invoke(MethodHandle test, @Nullable Object value) {
        try {
            return test != NO && (boolean) test.invokeExact(value);
        } catch (Error | Failure e) {
            throw e;
        } catch (Throwable e) {
            // The walk meets the same exception, and reports it with its path.
            return false;
        }
    }

    private static MethodHandle[] slotTests(Plan plan, Set<Plan> open) {
        MethodHandle[] tests = new MethodHandle[plan.nodes.length];
        Arrays.fill(tests, NO);
        if (tests.length > MAX_SLOTS || !open.add(plan)) {
            return tests;
        }
        for (int slot = 0; slot < tests.length; slot++) {
            MethodHandle getter = plan.binding.getter(slot);
            MethodHandle test = valueTest(plan.nodes[slot], getter.type().returnType(), plan.summary().adjusts, open);
            MethodType taken = getter.type().changeReturnType(test.type().parameterType(0));
            tests[slot] = MethodHandles.filterReturnValue(getter.asType(taken), test);
        }
        open.remove(plan);
        return tests;
    }

    private static MethodHandle objectTest(Plan plan, MethodHandle[] slots, Set<Plan> open) {
        List<MethodHandle> own = new ArrayList<>(List.of(bind("isPlain", plan.binding, plan)));
        own.addAll(slots.length > MAX_SLOTS ? List.of(wideTest(plan, open)) : List.of(slots));
        MethodHandle test = own.contains(NO) ? NO : all(own);
        for (Plan variant : plan.spec.variants.values()) {
            test = MethodHandles.guardWithTest(
                    bind("isPlain", variant.binding, variant),
                    objectTest(variant, slotTests(variant, open), open),
                    test);
        }
        return test;
    }

    /** A loop over the slots, in which those with equal rules share one test. */
    private static MethodHandle wideTest(Plan plan, Set<Plan> open) {
        if (!open.add(plan)) {
            return NO;
        }
        Map<Object, MethodHandle> shared = new HashMap<>();
        MethodHandle[] tests = new MethodHandle[plan.nodes.length];
        for (int slot = 0; slot < tests.length && shared.size() <= MAX_SLOTS; slot++) {
            Node node = plan.nodes[slot];
            Object similarity = node instanceof ScalarNode scalar
                    ? List.of(
                            scalar.type(),
                            Normalizer.fillsNull(node),
                            node.rules().stream()
                                    .map(rule -> Arrays.asList(rule.check(), rule.seesAbsent(), rule.isCustom()))
                                    .toList(),
                            node.declared.setters,
                            node.declared.strictCasting)
                    : node;
            tests[slot] = shared.computeIfAbsent(
                    similarity, unused -> valueTest(node, Object.class, plan.summary().adjusts, open));
        }
        open.remove(plan);
        return shared.size() > MAX_SLOTS ? NO : bind("allSlotsPass", plan, tests);
    }

    /** Returns a test of one value; for a whole-number primitive it takes a {@code long}, so that nothing is boxed. */
    private static MethodHandle valueTest(Node node, Class<?> heldAs, boolean normalizes, Set<Plan> open) {
        List<Rule> rules =
                node.rules().stream().filter(rule -> !rule.isCustom()).toList();
        if (node.typeRules().hasOwnRequiredCheck()) {
            return NO;
        }
        List<Check> checks =
                rules.stream().map(Rule::check).map(Objects::requireNonNull).toList();
        if ((heldAs == int.class || heldAs == long.class)
                && !node.adjusts()
                && checks.stream().allMatch(check -> check instanceof Checks.Required || rangeOf(check) != null)) {
            return all(Stream.concat(
                            Stream.of(bind("isWithin", Long.MIN_VALUE, Long.MAX_VALUE)),
                            checks.stream().map(CompiledValidator::rangeOf).filter(Objects::nonNull))
                    .toList());
        }

        List<MethodHandle> present = new ArrayList<>(List.of(bind("isInstance", heldType(node))));
        checks.forEach(check -> present.add(checkTest(node, check)));
        present.add(contentsTest(node, normalizes, open));
        boolean mayLack = rules.stream().noneMatch(Rule::seesAbsent)
                && !(node instanceof ObjectNode object && object.isNested())
                && !(normalizes && Normalizer.fillsNull(node));
        MethodHandle lacking =
                !mayLack ? NO : checks.stream().anyMatch(Checks.NotNull.class::isInstance) ? bind("isAbsent") : YES;
        return MethodHandles.guardWithTest(bind("isLacking"), lacking, all(present));
    }

    /** A test against a class is much cheaper than one against an interface. */
    private static Class<?> heldType(Node node) {
        return node instanceof ArrayNode array && array.shape.isLive()
                ? ArrayNode.View.class
                : node.valueType() == Doc.class ? Slots.class : node.valueType();
    }

    private static MethodHandle contentsTest(Node node, boolean normalizes, Set<Plan> open) {
        if (node instanceof ObjectNode object) {
            // Each way through subtypes that hold each other would be composed anew.
            boolean recurs = Nodes.plansOf(node).anyMatch(open::contains);
            return recurs ? NO : objectTest(object.plan(), slotTests(object.plan(), open), open);
        }
        if (node instanceof ArrayNode array) {
            return bind("allPass", valueTest(array.element(), Object.class, normalizes, open));
        }
        if (node instanceof MapNode map) {
            ScalarNode key = map.key();
            return bind(
                    "allEntriesPass",
                    key == null ? YES : valueTest(key, Object.class, false, open),
                    valueTest(map.entry(), Object.class, normalizes, open));
        }
        return node instanceof MixedNode ? NO : normalizes && node.adjusts() ? bind("isNormalized", node) : YES;
    }

    private static MethodHandle checkTest(Node node, Check check) {
        MethodHandle range =
                node.valueType() == Integer.class || node.valueType() == Long.class ? rangeOf(check) : null;
        if (range != null) {
            return range.asType(MethodType.methodType(boolean.class, node.valueType()))
                    .asType(TEST);
        }
        if (check instanceof Checks.Size size && node.valueType() == String.class) {
            return bind("hasLength", size.min(), size.max());
        }
        return bind(node instanceof ArrayNode ? "holdsAsStored" : "holds", check);
    }

    private static @Nullable MethodHandle rangeOf(Check check) {
        if (!(check instanceof Checks.Bound bound) || !bound.inclusive() || !Numbers.isIntegral(bound.limit())) {
            return null;
        }
        long limit = bound.limit().longValue();
        return bound.side() > 0 ? bind("isWithin", limit, Long.MAX_VALUE) : bind("isWithin", Long.MIN_VALUE, limit);
    }

    /** Halving keeps the tree shallow enough to be inlined. */
    static MethodHandle all(List<MethodHandle> tests) {
        if (tests.size() == 1) {
            return tests.get(0);
        }
        MethodHandle first = all(tests.subList(0, tests.size() / 2));
        return MethodHandles.guardWithTest(
                first, all(tests.subList(tests.size() / 2, tests.size())), MethodHandles.empty(first.type()));
    }

    private static MethodHandle constant(boolean answer) {
        return MethodHandles.dropArguments(MethodHandles.constant(boolean.class, answer), 0, Object.class);
    }

    /** Returns one of the {@link Steps} with its first arguments fixed. */
    static MethodHandle bind(String step, Object... constants) {
        return MethodHandles.insertArguments(requireNonNull(Steps.BY_NAME.get(step)), 0, constants);
    }

    /** The leaves of the tree. Each is small enough to be inlined with its constants. */
    static final class Steps {
        private static final Scope NO_SCOPE = path -> null;
        static final Map<String, MethodHandle> BY_NAME = Stream.of(Steps.class.getDeclaredMethods())
                .filter(method -> method.getModifiers() == Modifier.STATIC)
                .collect(Collectors.toMap(Method::getName, Steps::handleOf));

        private Steps() {}

        private static MethodHandle handleOf(Method method) {
            try {
                return MethodHandles.lookup().unreflect(method);
            } catch (IllegalAccessException e) {
                throw new LinkageError(method.toString(), e);
            }
        }

        static boolean isInstance(Class<?> type, Object value) {
            return type.isInstance(value);
        }

        static boolean isPlain(Binding binding, Plan plan, Object value) {
            return binding.isPlain(plan, value);
        }

        static boolean isLacking(@Nullable Object value) {
            return value == null || value == NoValue.ABSENT;
        }

        static boolean isAbsent(@Nullable Object value) {
            return value == NoValue.ABSENT;
        }

        static boolean isWithin(long min, long max, long value) {
            return value >= min && value <= max;
        }

        static boolean hasLength(int min, int max, Object text) {
            return isWithin(min, max, ((String) text).length());
        }

        static boolean holds(Check check, Object value) {
            return check.test(value, NO_SCOPE);
        }

        static boolean holdsAsStored(Check check, Object array) {
            return check.test(ArrayNode.asStored(array), NO_SCOPE);
        }

        static boolean runs(Rule rule, boolean nullIsAbsent, @Nullable Object held) {
            boolean absent = held == NoValue.ABSENT || (held == null && nullIsAbsent);
            Object value = absent ? null : ArrayNode.asStored(held);
            RuntimeException thrown = null;
            try {
                if ((absent && !rule.seesAbsent())
                        || requireNonNull(rule.check()).test(value, NO_SCOPE)) {
                    return true;
                }
            } catch (RuntimeException e) {
                thrown = e;
            }
            throw new Failure(rule, value, thrown);
        }

        static boolean isNormalized(Node node, Object value) {
            return Normalizer.COPYING.value(node, value, 1, false) == value;
        }

        static boolean allSlotsPass(Plan plan, MethodHandle[] tests, Object holder) throws Throwable {
            for (int slot = 0; slot < tests.length; slot++) {
                if (!(boolean) tests[slot].invokeExact(plan.valueAt(holder, slot))) {
                    return false;
                }
            }
            return true;
        }

        static boolean allEntriesPass(MethodHandle keyTest, MethodHandle entryTest, Object map) throws Throwable {
            for (Map.Entry<?, ?> entry : MapNode.entries(map).entrySet()) {
                Object key = entry.getKey();
                Object value = entry.getValue();
                if (!Paths.isSafeKey(key instanceof String text ? text : MapNode.keyText(key))
                        || !(boolean) keyTest.invokeExact(key)
                        || !(boolean) entryTest.invokeExact(value)) {
                    return false;
                }
            }
            return true;
        }

        static boolean allPass(MethodHandle test, Object array) throws Throwable {
            List<? extends @Nullable Object> items = ArrayNode.elements(array);
            for (int i = 0; i < items.size(); i++) {
                Object item = items.get(i);
                if (!(boolean) test.invokeExact(item)) {
                    return false;
                }
            }
            return true;
        }
    }
}
