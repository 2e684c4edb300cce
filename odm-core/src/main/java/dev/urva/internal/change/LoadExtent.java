package dev.urva.internal.change;

import java.util.Objects;
import java.util.stream.IntStream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** How much of a stored document was read, which decides how it compares with a later state. */
public enum LoadExtent {
    WHOLE,
    /** A projection left fields out. */
    PARTIAL;

    /** Whether a stored value is what was seen, as far as that was seen. Null stands for an absent value. */
    boolean agrees(@Nullable BsonValue seen, @Nullable BsonValue stored) {
        if (seen instanceof BsonDocument fields && stored instanceof BsonDocument now) {
            return (this == PARTIAL || fields.size() == now.size())
                    && fields.entrySet().stream().allMatch(field -> agrees(field.getValue(), now.get(field.getKey())));
        }
        if (seen instanceof BsonArray elements && stored instanceof BsonArray now) {
            return elements.size() == now.size() && isStartOf(elements, now);
        }
        return Objects.equals(seen, stored);
    }

    boolean isStartOf(BsonArray seen, BsonArray stored) {
        return seen.size() <= stored.size()
                && IntStream.range(0, seen.size()).allMatch(i -> agrees(seen.get(i), stored.get(i)));
    }
}
