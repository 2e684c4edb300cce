package dev.urva.mongo.internal.read;

import dev.urva.internal.plan.Link;
import java.util.AbstractList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A mapped object's references, of which readers see those that a populate has chosen, while a save sees them all. */
final class ChosenReferences extends AbstractList<Object> implements Link.Deferred {
    private final List<@Nullable Object> all;
    private final List<Object> chosen;

    ChosenReferences(List<@Nullable Object> all, List<Object> chosen) {
        this.all = all;
        this.chosen = chosen;
    }

    @Override
    public List<@Nullable Object> standIns() {
        return all;
    }

    @Override
    public Object get(int index) {
        return chosen.get(index);
    }

    @Override
    public int size() {
        return chosen.size();
    }
}
