package dev.urva.spring.internal.mapping;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.Link;
import java.util.AbstractList;
import java.util.AbstractSet;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Lists and sets of linked objects that load them all on first use. Until then, a save stores the same references again. */
final class LazyCollections {
    private LazyCollections() {}

    /** Where the field's type is a concrete class, its stand-ins stay, and each loads by itself. */
    static Object of(Class<?> declared, Collection<?> standIns, Supplier<Object> loader) {
        return declared.isAssignableFrom(LazyList.class) && declared.isInterface()
                ? new LazyList(new Content<>(standIns, loader))
                : declared == Set.class ? new LazySet(new Content<>(standIns, loader)) : standIns;
    }

    private static final class Content<C> {
        private final List<@Nullable Object> standIns;
        private final Supplier<Object> loader;
        private final AtomicReference<@Nullable C> loaded = new AtomicReference<>();

        Content(Collection<?> standIns, Supplier<Object> loader) {
            this.standIns = new ArrayList<>(standIns);
            this.loader = loader;
        }

        @SuppressWarnings("unchecked") // The loader gives a collection of the field's type.
        C get() {
            if (loaded.get() == null) {
                loaded.compareAndSet(null, (C) loader.get());
            }
            return requireNonNull(loaded.get());
        }

        @Nullable
        List<@Nullable Object> standIns() {
            return loaded.get() == null ? standIns : null;
        }
    }

    private static final class LazyList extends AbstractList<Object> implements Link.Deferred {
        private final Content<List<Object>> content;

        LazyList(Content<List<Object>> content) {
            this.content = content;
        }

        @Override
        public @Nullable List<@Nullable Object> standIns() {
            return content.standIns();
        }

        @Override
        public Object get(int index) {
            return content.get().get(index);
        }

        @Override
        public int size() {
            return content.get().size();
        }

        @Override
        public Object set(int index, Object element) {
            return content.get().set(index, element);
        }

        @Override
        public void add(int index, Object element) {
            content.get().add(index, element);
        }

        @Override
        public Object remove(int index) {
            return content.get().remove(index);
        }
    }

    private static final class LazySet extends AbstractSet<Object> implements Link.Deferred {
        private final Content<Set<Object>> content;

        LazySet(Content<Set<Object>> content) {
            this.content = content;
        }

        @Override
        public @Nullable List<@Nullable Object> standIns() {
            return content.standIns();
        }

        @Override
        public Iterator<Object> iterator() {
            return content.get().iterator();
        }

        @Override
        public int size() {
            return content.get().size();
        }

        @Override
        public boolean contains(@Nullable Object element) {
            return content.get().contains(element);
        }

        @Override
        public boolean add(Object element) {
            return content.get().add(element);
        }
    }
}
