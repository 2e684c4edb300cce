package dev.urva.internal.identity;

import dev.urva.error.StrictModeException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds, for each member of an edited array or map, the stored member that it came from. */
public final class ElementMatcher {
    /** The match of a member that is not stored. */
    public static final int NEW = -1;

    /** The match of a member to which another's unmapped fields may or may not belong. */
    public static final int UNKNOWN = -2;

    /** Comparing every pair is quadratic, so past this many only ids and equal content count. */
    private static final long MAX_PAIRS = 250_000;

    private final List<Member> stored;
    private final List<Member> edited;
    private final int[] matches;
    private final boolean[] taken;

    private ElementMatcher(List<Member> stored, List<Member> edited) {
        this.stored = stored;
        this.edited = edited;
        matches = new int[edited.size()];
        taken = new boolean[stored.size()];
        Arrays.fill(matches, NEW);
    }

    /** Knows an element by its id, by equal content, or as the only fit on both sides. Positions alone say nothing. */
    public static int[] inArray(List<Member> stored, List<Member> edited) {
        ElementMatcher matching = new ElementMatcher(stored, edited);
        matching.byId();
        matching.byContent();
        matching.bySimilarity();
        return matching.matches;
    }

    /** Knows an entry by its id or its key. Content counts only where entries have swapped keys. */
    public static int[] inMap(List<Member> stored, List<Member> edited) {
        ElementMatcher matching = new ElementMatcher(stored, edited);
        matching.byId();
        matching.byPlace((old, fresh) -> matching.candidate(old, fresh) != null);
        matching.byContent();
        matching.doubtRenamedKeys();
        matching.byPlace((old, fresh) -> stored.get(old).mayBecome(edited.get(fresh)));
        return matching.matches;
    }

    /** Returns the refusal for an array or map with a member whose match is {@link #UNKNOWN}. */
    public static StrictModeException refusal(String path) {
        return new StrictModeException(
                path,
                "has stored fields that the schema lacks, and after this edit it is not certain which element they belong to;"
                        + " give the elements an id, map those fields, or make the edit in smaller steps, each saved");
    }

    private void pair(int old, int fresh) {
        matches[fresh] = old;
        taken[old] = true;
    }

    private List<Integer> freeStored() {
        return IntStream.range(0, taken.length).filter(i -> !taken[i]).boxed().toList();
    }

    private List<Integer> freeEdited() {
        return IntStream.range(0, matches.length)
                .filter(i -> matches[i] == NEW)
                .boxed()
                .toList();
    }

    /** Visits the free members of both sides that have the same key, leaving out those whose key is null. */
    private void forEachGroup(
            Function<Member, @Nullable Object> storedKey,
            Function<Member, @Nullable Object> editedKey,
            BiConsumer<List<Integer>, List<Integer>> visitor) {
        Map<Object, List<Integer>> olds = grouped(stored, freeStored(), storedKey);
        grouped(edited, freeEdited(), editedKey).forEach((key, freshes) -> {
            List<Integer> same = olds.get(key);
            if (same != null) {
                visitor.accept(same, freshes);
            }
        });
    }

    private static Map<Object, List<Integer>> grouped(
            List<Member> members, List<Integer> free, Function<Member, @Nullable Object> keyOf) {
        Map<Object, List<Integer>> groups = new HashMap<>();
        for (int index : free) {
            Object key = keyOf.apply(members.get(index));
            if (key != null) {
                groups.computeIfAbsent(key, unused -> new ArrayList<>()).add(index);
            }
        }
        return groups;
    }

    private void byId() {
        forEachGroup(Member::id, Member::id, (olds, freshes) -> {
            if (olds.size() == 1
                    && freshes.size() == 1
                    && stored.get(olds.get(0)).hasIdOf(edited.get(freshes.get(0)))) {
                pair(olds.get(0), freshes.get(0));
            }
        });
    }

    private void byPlace(BiPredicate<Integer, Integer> fits) {
        forEachGroup(Member::place, Member::place, (olds, freshes) -> {
            if (fits.test(olds.get(0), freshes.get(0))) {
                pair(olds.get(0), freshes.get(0));
            }
        });
    }

    private void byContent() {
        Function<Member, @Nullable Object> whole = member -> Arrays.asList(member.id(), member.kind(), member.fields());
        Function<Member, @Nullable Object> lessId = member -> List.of(member.kind(), member.fields());
        forEachGroup(whole, whole, this::pairEquals);
        forEachGroup(lessId, member -> member.id() == Member.UNNAMED ? lessId.apply(member) : null, this::pairEquals);
    }

    /** Among equals it does not matter which is which, unless some are gone and they differ in what is unmapped. */
    private void pairEquals(List<Integer> olds, List<Integer> freshes) {
        if (olds.size() > freshes.size() && !areInterchangeable(olds)) {
            freshes.forEach(fresh -> matches[fresh] = UNKNOWN);
            return;
        }
        List<Integer> left = new ArrayList<>(freshes);
        Map<Object, Integer> byPlace = new HashMap<>();
        olds.forEach(old -> byPlace.put(stored.get(old).place(), old));
        // Equals that have all shifted keep their order, though some may have come to lie in another's place.
        if (olds.size() != freshes.size()) {
            for (int fresh : freshes) {
                Integer old = byPlace.get(edited.get(fresh).place());
                if (old != null) {
                    pair(old, fresh);
                }
            }
            left.removeIf(fresh -> matches[fresh] != NEW);
        }
        Iterator<Integer> others = left.iterator();
        for (int old : olds) {
            if (!taken[old] && others.hasNext()) {
                pair(old, others.next());
            }
        }
    }

    private boolean areInterchangeable(List<Integer> olds) {
        return olds.stream().map(old -> stored.get(old).unmapped()).distinct().count() <= 1;
    }

    /** Equal content under a new key may be a renamed entry or another one, so its match is unknown. */
    private void doubtRenamedKeys() {
        Set<Object> keys = stored.stream().map(Member::place).collect(Collectors.toSet());
        for (int fresh = 0; fresh < matches.length; fresh++) {
            Member old = matches[fresh] < 0 ? null : stored.get(matches[fresh]);
            if (old != null
                    && old.unmapped() != null
                    && !old.hasIdOf(edited.get(fresh))
                    && !keys.contains(edited.get(fresh).place())) {
                matches[fresh] = UNKNOWN;
            }
        }
    }

    /**
     * How far a stored and an edited member agree.
     *
     * @param shared the fields in which they agree
     * @param fits whether that is enough to take one for an edit of the other, if there is no rival
     */
    private record Candidate(int old, int fresh, Set<Object> shared, boolean fits) {
        /** Whether all that speaks for the rival speaks for this pair too, and more. */
        boolean outweighs(Candidate rival) {
            return shared.size() > rival.shared.size() && shared.containsAll(rival.shared);
        }
    }

    /** Returns null for members that have nothing to do with each other. */
    private @Nullable Candidate candidate(int oldIndex, int freshIndex) {
        Member old = stored.get(oldIndex);
        Member fresh = edited.get(freshIndex);
        if (!old.mayBecome(fresh)) {
            return null;
        }
        Set<Object> before = old.tellingFields();
        Set<Object> after = fresh.tellingFields();
        Set<Object> shared = new HashSet<>(before);
        shared.removeIf(
                name -> !Objects.equals(old.fields().get(name), fresh.fields().get(name)));
        if (!shared.isEmpty()) {
            return new Candidate(
                    oldIndex, freshIndex, shared, 2 * shared.size() >= Math.min(before.size(), after.size()));
        }
        // An edit of a member's only field leaves nothing to agree in.
        return old.hasIdOf(fresh) || (before.size() <= 1 && after.size() <= 1)
                ? new Candidate(oldIndex, freshIndex, shared, old.place().equals(fresh.place()))
                : null;
    }

    private void bySimilarity() {
        List<Integer> olds = freeStored();
        List<Integer> freshes = freeEdited();
        if ((long) olds.size() * freshes.size() > MAX_PAIRS) {
            doubtAll(olds, freshes);
            return;
        }
        List<Candidate> candidates = new ArrayList<>();
        for (int old : olds) {
            freshes.stream()
                    .map(fresh -> candidate(old, fresh))
                    .filter(Objects::nonNull)
                    .forEach(candidates::add);
        }
        do {
            Set<Candidate> unrivalled = winners(candidates, Candidate::old);
            unrivalled.retainAll(winners(candidates, Candidate::fresh));
            unrivalled.forEach(winner -> pair(winner.old(), winner.fresh()));
        } while (candidates.removeIf(this::isDecided));
        pairInterchangeable(candidates);
        for (Candidate open : candidates) {
            if (!isDecided(open) && stored.get(open.old()).unmapped() != null) {
                matches[open.fresh()] = UNKNOWN;
            }
        }
    }

    private boolean isDecided(Candidate candidate) {
        return taken[candidate.old()] || matches[candidate.fresh()] != NEW;
    }

    /** Returns, for each member of one side, the candidate that fits and outweighs all others. */
    private static Set<Candidate> winners(List<Candidate> candidates, Function<Candidate, Integer> side) {
        Set<Candidate> winners = new HashSet<>();
        for (List<Candidate> rivals :
                candidates.stream().collect(Collectors.groupingBy(side)).values()) {
            Candidate best = Collections.max(
                    rivals, Comparator.comparingInt(each -> each.shared().size()));
            if (best.fits() && rivals.stream().allMatch(rival -> rival.equals(best) || best.outweighs(rival))) {
                winners.add(best);
            }
        }
        return winners;
    }

    private void pairInterchangeable(List<Candidate> candidates) {
        List<Integer> olds = candidates.stream().map(Candidate::old).distinct().toList();
        if (!areInterchangeable(olds)
                || candidates.stream().map(Candidate::fresh).distinct().count() > olds.size()) {
            return;
        }
        for (Candidate each : candidates) {
            if (!isDecided(each) && each.fits()) {
                pair(each.old(), each.fresh());
            }
        }
    }

    private void doubtAll(List<Integer> olds, List<Integer> freshes) {
        List<Member> atStake = olds.stream()
                .map(stored::get)
                .filter(old -> old.unmapped() != null)
                .toList();
        boolean anyWithoutId = atStake.stream().anyMatch(old -> old.id() == null);
        for (int fresh : freshes) {
            if (anyWithoutId || (!atStake.isEmpty() && edited.get(fresh).id() == Member.UNNAMED)) {
                matches[fresh] = UNKNOWN;
            }
        }
    }
}
