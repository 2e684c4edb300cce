package dev.urva.internal.rule;

import dev.urva.internal.scalar.Basic;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The rules registered for every path of one type, across the JVM. */
public final class TypeRules {
    private static final Map<Object, TypeRules> BY_TYPE = new ConcurrentHashMap<>();
    private static final AtomicInteger EPOCH = new AtomicInteger();

    private final boolean emptyIsMissing;
    private final List<Rule> rules = new CopyOnWriteArrayList<>();
    private final List<Predicate<@Nullable Object>> requiredChecks = new ArrayList<>();
    private volatile @Nullable Predicate<@Nullable Object> requiredCheck;

    private TypeRules(Object type) {
        emptyIsMissing = type == Basic.STRING || type == Basic.BINARY;
    }

    /** Returns the rules of a basic type, or of the composite type with this name. */
    public static TypeRules of(Object type) {
        return BY_TYPE.computeIfAbsent(type, TypeRules::new);
    }

    /** A number that changes whenever any rule is added or removed, which outdates what was derived from rules. */
    public static int epoch() {
        return EPOCH.get();
    }

    public static void rulesChanged() {
        EPOCH.incrementAndGet();
    }

    public List<Rule> rules() {
        return rules;
    }

    public boolean hasOwnRequiredCheck() {
        return requiredCheck != null;
    }

    boolean isPresent(@Nullable Object value) {
        Predicate<@Nullable Object> custom = requiredCheck;
        if (custom != null) {
            return custom.test(value);
        }
        return value != null && !(emptyIsMissing && Checks.sizeOf(value) == 0);
    }

    /** Adds a rule, and returns what removes it. */
    @SuppressWarnings("ReferenceEquality") // Equal rules that were registered twice are removed one by one.
    public Runnable add(Rule rule) {
        rules.add(rule);
        rulesChanged();
        return () -> {
            rules.removeIf(registered -> registered == rule);
            rulesChanged();
        };
    }

    /** Replaces the required check, and returns what brings back the one before it. */
    public Runnable replaceRequiredCheck(Predicate<@Nullable Object> check) {
        editRequiredChecks(checks -> checks.add(check));
        return () -> editRequiredChecks(checks -> checks.remove(check));
    }

    private synchronized void editRequiredChecks(Consumer<List<Predicate<@Nullable Object>>> edit) {
        edit.accept(requiredChecks);
        requiredCheck = requiredChecks.isEmpty() ? null : requiredChecks.get(requiredChecks.size() - 1);
        rulesChanged();
    }
}
