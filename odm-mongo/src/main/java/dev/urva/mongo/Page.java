package dev.urva.mongo;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One page of a query.
 *
 * @param <T> the type of the documents
 */
public final class Page<T> {
    private final List<T> items;
    private final @Nullable String next;

    Page(List<T> items, @Nullable String next) {
        this.items = List.copyOf(items);
        this.next = next;
    }

    /** {@return the documents, in order} */
    public List<T> items() {
        return items;
    }

    /** {@return the URL-safe token of the next page; empty on the last one} It shows the last item's sort values. */
    public Optional<String> next() {
        return Optional.ofNullable(next);
    }
}
