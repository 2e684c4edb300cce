package dev.urva.internal.identity;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.bson.BsonNull;
import org.jspecify.annotations.Nullable;

/**
 * How far two members agree.
 *
 * @param shared the fields in which they agree
 * @param fits whether that is enough to take one for an edit of the other, if there is no rival
 */
record Similarity(Set<Object> shared, boolean fits) {
    /** Returns null for members that have nothing to do with each other. */
    static @Nullable Similarity of(Member old, Member fresh) {
        if (!old.mayBecome(fresh)) {
            return null;
        }
        Set<Object> before = telling(old);
        Set<Object> after = telling(fresh);
        Set<Object> shared = new HashSet<>(before);
        shared.removeIf(
                name -> !Objects.equals(old.fields().get(name), fresh.fields().get(name)));
        if (!shared.isEmpty()) {
            return new Similarity(shared, 2 * shared.size() >= Math.min(before.size(), after.size()));
        }
        // An edit of a member's only field leaves nothing to agree in.
        if (old.hasIdOf(fresh) || (before.size() <= 1 && after.size() <= 1)) {
            return new Similarity(shared, old.place().equals(fresh.place()));
        }
        return null;
    }

    /** That two members both lack something says nothing about them. */
    private static Set<Object> telling(Member member) {
        Set<Object> names = new HashSet<>();
        member.fields().forEach((name, value) -> {
            boolean empty = value == null
                    || value instanceof BsonNull
                    || (value instanceof Map<?, ?> map && map.isEmpty())
                    || (value instanceof List<?> list && list.isEmpty());
            if (!empty) {
                names.add(name);
            }
        });
        return names;
    }

    /** Whether all that speaks for the rival speaks for this pair too, and more. */
    boolean outweighs(Similarity rival) {
        return shared.size() > rival.shared.size() && shared.containsAll(rival.shared);
    }
}
