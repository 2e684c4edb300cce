package dev.urva.mongo.internal;

import dev.urva.internal.engine.Plan;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Finds, for each element of an edited array, the element that it came from. */
final class ElementMatcher {
    /** Comparing every pair is quadratic, so past this many the fields are not compared. */
    private static final long MAX_PAIRS = 250_000;

    private final BsonArray before;
    private final BsonArray after;
    private final int[] origins;
    private final boolean[] taken;

    private ElementMatcher(BsonArray before, BsonArray after) {
        this.before = before;
        this.after = after;
        origins = new int[after.size()];
        taken = new boolean[before.size()];
        Arrays.fill(origins, -1);
    }

    /** Returns each element's position in {@code before}, or -1 for a new one. */
    static int[] match(BsonArray before, BsonArray after) {
        ElementMatcher matcher = new ElementMatcher(before, after);
        matcher.byPosition((old, fresh) -> old.equals(fresh));
        matcher.byKey(ElementMatcher::idOf);
        matcher.byKey(element -> element);
        matcher.byLikeness();
        matcher.byPosition(ElementMatcher::mayBeSame);
        return matcher.origins;
    }

    private void pair(int fresh, int old) {
        origins[fresh] = old;
        taken[old] = true;
    }

    private void byPosition(BiPredicate<BsonValue, BsonValue> fits) {
        if (before.size() != after.size()) {
            return;
        }
        for (int i = 0; i < origins.length; i++) {
            if (origins[i] < 0 && !taken[i] && fits.test(before.get(i), after.get(i))) {
                pair(i, i);
            }
        }
    }

    private void byKey(Function<BsonValue, @Nullable BsonValue> keyOf) {
        Map<@Nullable BsonValue, Deque<Integer>> free = new HashMap<>();
        for (int old : freeOld()) {
            free.computeIfAbsent(keyOf.apply(before.get(old)), unused -> new ArrayDeque<>())
                    .add(old);
        }
        free.remove(null);
        for (int fresh : freeFresh()) {
            Deque<Integer> candidates = free.get(keyOf.apply(after.get(fresh)));
            if (candidates != null && !candidates.isEmpty()) {
                pair(fresh, candidates.remove());
            }
        }
    }

    private void byLikeness() {
        record Candidate(int fresh, int old, long shared) {}
        int[] olds = freeOld();
        int[] freshes = freeFresh();
        if ((long) olds.length * freshes.length > MAX_PAIRS) {
            return;
        }
        List<Candidate> candidates = new ArrayList<>();
        for (int fresh : freshes) {
            for (int old : olds) {
                if (before.get(old) instanceof BsonDocument a
                        && after.get(fresh) instanceof BsonDocument b
                        && mayBeSame(a, b)) {
                    long shared = a.entrySet().stream()
                            .filter(field -> field.getValue().equals(b.get(field.getKey())))
                            .count();
                    if (shared > 0 && 2 * shared >= Math.min(a.size(), b.size())) {
                        candidates.add(new Candidate(fresh, old, shared));
                    }
                }
            }
        }
        candidates.sort(Comparator.comparingLong((Candidate each) -> -each.shared())
                .thenComparingInt(each -> Math.abs(each.fresh() - each.old())));
        for (Candidate each : candidates) {
            if (origins[each.fresh()] < 0 && !taken[each.old()]) {
                pair(each.fresh(), each.old());
            }
        }
    }

    private int[] freeOld() {
        return IntStream.range(0, taken.length).filter(i -> !taken[i]).toArray();
    }

    private int[] freeFresh() {
        return IntStream.range(0, origins.length).filter(i -> origins[i] < 0).toArray();
    }

    private static boolean mayBeSame(BsonValue old, BsonValue fresh) {
        return Objects.equals(idOf(old), idOf(fresh));
    }

    private static @Nullable BsonValue idOf(BsonValue element) {
        return element instanceof BsonDocument fields ? fields.getOrDefault(Plan.ID, fields.get("id")) : null;
    }
}
