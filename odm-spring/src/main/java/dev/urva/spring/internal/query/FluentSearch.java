package dev.urva.spring.internal.query;

import dev.urva.mongo.internal.spi.ModelAccess;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.data.domain.Limit;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Slice;
import org.springframework.data.domain.Sort;
import org.springframework.data.projection.ProjectionFactory;
import org.springframework.data.repository.query.FluentQuery;

/**
 * The fluent form of a query by example. Immutable.
 *
 * @param <R> what it returns for each match
 */
public record FluentSearch<R>(ModelAccess<?> access, ProjectionFactory proxies, Supplier<Search<?>> start)
        implements FluentQuery.FetchableFluentQuery<R> {
    private <N> FluentSearch<N> then(Consumer<Search<?>> step) {
        return new FluentSearch<>(access, proxies, () -> {
            Search<?> search = start.get();
            step.accept(search);
            return search;
        });
    }

    @Override
    public FluentSearch<R> sortBy(Sort sort) {
        return then(search -> search.sortedBy(sort));
    }

    @Override
    public FluentSearch<R> limit(int most) {
        return then(search -> search.limitedTo(most == 0 ? Limit.unlimited() : Limit.of(most)));
    }

    @Override
    public <N> FluentSearch<N> as(Class<N> type) {
        Projection projection = Projection.of(access, type, proxies);
        return then(search -> search.as(projection));
    }

    @Override
    public FluentSearch<R> project(Collection<String> properties) {
        if (access.type().isRecord()) {
            throw new IllegalArgumentException(
                    "Part of a record would erase the rest when a copy of it is saved; use as(..) with a projection");
        }
        List<String> paths = properties.stream()
                .map(property -> EntityPath.of(access.root(), property).stored())
                .toList();
        return then(search -> search.loading(paths.isEmpty() ? null : access.projectionOf(paths)));
    }

    @Override
    public @Nullable R oneValue() {
        return start.get().<R>one().orElse(null);
    }

    @Override
    public @Nullable R firstValue() {
        return limit(1).oneValue();
    }

    @Override
    public List<R> all() {
        return start.get().list();
    }

    @Override
    public Page<R> page(Pageable page) {
        return start.get().sortedBy(page.getSort()).page(page);
    }

    @Override
    public Slice<R> slice(Pageable page) {
        return start.get().sortedBy(page.getSort()).slice(page);
    }

    @SuppressWarnings("unchecked") // The projection was chosen by R.
    @Override
    public Stream<R> stream() {
        return (Stream<R>) start.get().stream(Pageable.unpaged());
    }

    @Override
    public long count() {
        return start.get().count();
    }

    @Override
    public boolean exists() {
        return start.get().exists();
    }
}
