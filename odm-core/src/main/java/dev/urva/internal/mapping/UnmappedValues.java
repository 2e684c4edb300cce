package dev.urva.internal.mapping;

import static java.util.Objects.requireNonNull;

import dev.urva.annotation.Sensitive;
import dev.urva.document.Scope;
import dev.urva.internal.jakarta.Constraints;
import dev.urva.internal.jakarta.Groups;
import dev.urva.internal.jakarta.Metadata.Site;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.internal.rule.Check;
import dev.urva.internal.rule.Rejections;
import dev.urva.internal.rule.Rejections.Found;
import dev.urva.internal.rule.Rejections.Rejection;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.CastException;
import jakarta.validation.Valid;
import java.lang.annotation.Annotation;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes rules for values that have no nodes: what a getter returns, and the inside of a value that is stored as one. Thread-safe. */
final class UnmappedValues {
    private record Key(Class<?> type, Groups groups) {}

    /** Hands each part of a value to a visitor, with its name or position; null stands for the value's own place. */
    private interface Parts {
        void visit(Object value, BiConsumer<@Nullable Object, @Nullable Object> visitor);
    }

    /** The objects that lead to a value, so that a cycle ends. These rules read no other paths, which leaves {@code self} free for it. */
    private record Trail(Object holder, @Nullable Trail outer) implements Scope {
        @Override
        public @Nullable Object get(String path) {
            return null;
        }
    }

    private final Map<Key, List<Rule>> known = new ConcurrentHashMap<>();
    private final Set<Key> started = ConcurrentHashMap.newKeySet();

    /** Returns the rules on an object for what one of its fields or getters gives. */
    List<Rule> ofMember(Constraints constraints, String name, Member member, TypeUse type) {
        List<Rule> rules = all(constraints, type);
        if (rules.isEmpty()) {
            return rules;
        }
        MethodHandle reader = readerOf(member);
        Parts result = (holder, visitor) -> {
            try {
                visitor.accept(name, (Object) reader.invokeExact(holder));
            } catch (Throwable e) {
                throw Creator.unchecked(e);
            }
        };
        return onParts(rules, result, type.has(Sensitive.class));
    }

    private static MethodHandle readerOf(Member member) {
        try {
            MethodHandle reader = member instanceof Field field
                    ? MethodHandles.lookup().unreflectGetter(Creator.open(field))
                    : MethodHandles.lookup().unreflect(Creator.open((Method) member));
            return reader.asType(MethodType.genericMethodType(1));
        } catch (IllegalAccessException e) {
            throw new IllegalArgumentException(member + " cannot be read", e);
        }
    }

    private List<Rule> all(Constraints constraints, TypeUse type) {
        return Stream.concat(constraints.compile(type).stream(), inside(constraints, type, false).stream())
                .toList();
    }

    /** Returns the rules of the constraints inside a value. What is stored needs no {@code @Valid}. */
    List<Rule> inside(Constraints constraints, TypeUse type, boolean isStored) {
        List<Rule> rules = new ArrayList<>();
        Class<?> raw = type.raw();
        boolean isContainer = raw.isArray() || isContainer(raw);
        boolean isMap = Map.class.isAssignableFrom(raw);
        TypeUse container = isMap || Iterable.class.isAssignableFrom(raw)
                ? type.asSupertype(isMap ? Map.class : Iterable.class).with(type.annotations())
                : isContainer ? type : TypeUse.of(Object.class);
        if (!declaredInside(container).containsAll(declaredInside(type))) {
            throw constraints.refusal("only a value extractor can reach what is declared inside " + raw.getSimpleName()
                    + "; put a constraint on the field");
        }
        // A class such as Path has itself for its elements.
        for (int i = 0; i < container.arguments().size() && !type.arguments().isEmpty(); i++) {
            boolean isKey = isMap && i == 0;
            TypeUse part = isKey ? container.argument(i) : NodeMapper.contentOf(container, i);
            rules.addAll(
                    onParts(all(constraints, part), isKey ? UnmappedValues::keys : UnmappedValues::elements, false));
        }
        boolean isOpen = !Modifier.isFinal(raw.getModifiers())
                && (raw == Object.class || raw.isInterface() || !TypeUse.isFromJdk(raw));
        if ((!isContainer || type.arguments().isEmpty()) && ((isStored && !raw.isEnum()) || type.has(Valid.class))) {
            Constraints nested = constraints.in(constraints.groups().converted(type.annotations()), raw);
            if (hasRules(nested, raw)
                    || ((isOpen || isContainer || !container.arguments().isEmpty()) && type.has(Valid.class))) {
                rules.addAll(cascades(nested, known.getOrDefault(new Key(raw, nested.groups()), List.of())));
            }
        }
        return rules;
    }

    private static List<Annotation> declaredInside(TypeUse type) {
        return type.arguments().stream()
                .flatMap(argument -> ClassConstraints.sitesOf(argument).stream())
                .map(Site::annotation)
                .toList();
    }

    static boolean isContainer(Class<?> type) {
        return TypeUse.isFromJdk(type)
                && (Iterable.class.isAssignableFrom(type)
                        || Map.class.isAssignableFrom(type)
                        || type == Optional.class);
    }

    private static void keys(Object map, BiConsumer<@Nullable Object, @Nullable Object> visitor) {
        ((Map<?, ?>) map).keySet().forEach(key -> visitor.accept(key, key));
    }

    private static void elements(Object value, BiConsumer<@Nullable Object, @Nullable Object> visitor) {
        if (value instanceof Map<?, ?> map) {
            map.forEach(visitor);
        } else if (value instanceof Optional<?> optional) {
            visitor.accept(null, optional.orElse(null));
        } else if (value instanceof Iterable<?> || value.getClass().isArray()) {
            int index = 0;
            for (Object element : value instanceof Iterable<?> all ? all : ArrayNode.elements(value)) {
                visitor.accept(index++, element);
            }
        }
    }

    /** Compiles a class now, so that its faults show when the model is made. One that holds its own kind is taken to have rules. */
    private boolean hasRules(Constraints constraints, Class<?> type) {
        Key key = new Key(type, constraints.groups());
        return (!started.add(key) && !known.containsKey(key))
                || !rulesOf(constraints, type).isEmpty()
                || (type.isSealed()
                        && Stream.of(type.getPermittedSubclasses()).anyMatch(each -> hasRules(constraints, each)));
    }

    private List<Rule> rulesOf(Constraints constraints, Class<?> type) {
        Key key = new Key(type, constraints.groups());
        List<Rule> rules = known.get(key);
        if (rules == null) {
            TypeUse use = TypeUse.of(type);
            rules = TypeUse.isFromJdk(type) || type.getName().matches("(org\\.bson|com\\.mongodb)\\..*")
                    ? List.of()
                    : new ClassConstraints(constraints, this, use, Property.of(use, false, Dialect.OWN), false)
                            .onObject().stream()
                                    .sorted(Comparator.comparingInt(Rule::stage))
                                    .toList();
            known.put(key, rules);
        }
        return rules;
    }

    /** Returns one rule for each stage of the groups and of a class's rules. Together they cover all stages, as a subclass may have more. */
    private List<Rule> cascades(Constraints constraints, List<Rule> declared) {
        int[] stages = IntStream.concat(
                        IntStream.concat(IntStream.of(0), constraints.groups().stages()),
                        declared.stream().mapToInt(Rule::stage))
                .distinct()
                .sorted()
                .toArray();
        return IntStream.range(0, stages.length)
                .mapToObj(i -> Rule.custom(
                                cascade(
                                        constraints,
                                        stages[i],
                                        i + 1 < stages.length ? stages[i + 1] : Integer.MAX_VALUE),
                                false)
                        .withKind("Valid")
                        .atStage(stages[i]))
                .toList();
    }

    /** Validates an object by the class that it has at run time, in the stages from {@code first} to before {@code end}. */
    private Check cascade(Constraints constraints, int first, int end) {
        return (value, self) -> {
            int depth = 0;
            for (Trail trail = self instanceof Trail own ? own : null; trail != null; trail = trail.outer) {
                if (trail.holder == value) {
                    return true;
                }
                Limits.checkDepth(++depth / 2);
            }
            if (value == null) {
                return true;
            }
            List<Rejection> found = new ArrayList<>();
            int stage = 0;
            for (Rule rule : rulesOf(constraints, value.getClass())) {
                if (rule.stage() >= end || (rule.stage() > stage && !found.isEmpty())) {
                    break;
                }
                stage = rule.stage();
                if (stage >= first) {
                    run(rule, null, value, self, false, found);
                }
            }
            Scope trail = after(self, value);
            elements(
                    value,
                    (position, element) -> run(
                            Rule.custom(cascade(constraints, first, end), false),
                            position,
                            element,
                            trail,
                            false,
                            found));
            return Rejections.passIfNone(found);
        };
    }

    private static Scope after(Scope self, Object holder) {
        return new Trail(holder, self instanceof Trail outer ? outer : null);
    }

    private static List<Rule> onParts(List<Rule> rules, Parts parts, boolean isSensitive) {
        return rules.stream()
                .map(rule -> Rule.custom(onParts(rule, parts, isSensitive), false)
                        .withKind(rule.kind())
                        .atStage(rule.stage()))
                .toList();
    }

    private static Check onParts(Rule rule, Parts parts, boolean isSensitive) {
        return (value, self) -> {
            List<Rejection> found = new ArrayList<>();
            if (value != null) {
                Scope trail = after(self, value);
                parts.visit(value, (position, part) -> run(rule, position, part, trail, isSensitive, found));
            }
            return Rejections.passIfNone(found);
        };
    }

    /** The keys of a map that is not stored may be of any class. */
    private static String segmentOf(Object position) {
        try {
            return MapNode.keyText(position);
        } catch (CastException hasNoStoredForm) {
            return position.toString();
        }
    }

    /** Adds what a rule finds in a value, below the value's position. */
    private static void run(
            Rule rule,
            @Nullable Object position,
            @Nullable Object value,
            Scope self,
            boolean isSensitive,
            List<Rejection> found) {
        List<Rejection> own = null;
        RuntimeException reason = null;
        try {
            if (requireNonNull(rule.check()).test(value, self)) {
                return;
            }
        } catch (Rejections rejections) {
            own = rejections.all;
        } catch (RuntimeException e) {
            reason = e;
        }
        for (Rejection each : own != null ? own : List.of(new Rejection(List.of(), rule.wording()))) {
            Found inner = each.found() != null ? each.found() : new Found(rule.kind(), value, reason, false);
            found.add(new Rejection(
                    Stream.concat(Stream.ofNullable(position).map(UnmappedValues::segmentOf), each.segments().stream())
                            .toList(),
                    each.wording(),
                    new Found(inner.kind(), inner.value(), inner.reason(), inner.isSensitive() || isSensitive)));
        }
    }
}
