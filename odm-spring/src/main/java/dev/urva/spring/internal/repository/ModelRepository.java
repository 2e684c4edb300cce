package dev.urva.spring.internal.repository;

import static java.util.Objects.requireNonNull;

import dev.urva.error.VersionConflictException;
import dev.urva.hook.Event;
import dev.urva.internal.mapping.MappedPath;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.Model;
import dev.urva.mongo.Option;
import dev.urva.mongo.internal.spi.ModelAccess;
import dev.urva.spring.UrvaRepository;
import dev.urva.spring.internal.mapping.ReferenceProxies;
import dev.urva.spring.internal.query.ExampleFilter;
import dev.urva.spring.internal.query.FluentSearch;
import dev.urva.spring.internal.query.Search;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;
import org.springframework.data.domain.Example;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Sort;
import org.springframework.data.projection.ProjectionFactory;
import org.springframework.data.repository.query.FluentQuery;

/** The methods that every repository has. */
public final class ModelRepository<T, ID> implements UrvaRepository<T, ID> {
    private final Model<T> model;
    private final ModelAccess<T> access;
    private final ModelEntityInformation<T, ID> entities;
    private final UnaryOperator<T> callbacks;
    private final ProjectionFactory proxies;
    private final boolean needsSaves;
    private final Option.Save stampingUnchanged = ModelAccess.stampingUnchanged();

    ModelRepository(ModelEntityInformation<T, ID> entities, UnaryOperator<T> callbacks, ProjectionFactory proxies) {
        access = entities.access();
        model = access.model();
        this.entities = entities;
        this.callbacks = callbacks;
        this.proxies = proxies;
        needsSaves = access.base().hasHook(Event.SAVE) || access.base().hasRewrittenPaths();
    }

    @Override
    public Model<T> model() {
        return model;
    }

    @SuppressWarnings("unchecked") // A proxy is of its target's class.
    private <S extends T> S entityOf(S given) {
        return (S) ReferenceProxies.unwrapped(present(given, "entity"));
    }

    private static <V> V present(@Nullable V argument, String name) {
        if (argument == null) {
            throw new IllegalArgumentException("The " + name + " must not be null");
        }
        return argument;
    }

    @Override
    public <S extends T> S save(S given) {
        S entity = entityOf(given);
        return write(entity, entities.isNew(entity));
    }

    @Override
    public <S extends T> S insert(S entity) {
        return write(entityOf(entity), true);
    }

    /** As in Spring Data, a save raises the version even if nothing else has changed. */
    @SuppressWarnings("unchecked") // A saved entity keeps its class.
    private <S extends T> S write(S entity, boolean isNew) {
        T prepared = callbacks.apply(entity);
        return (S) (isNew ? model.insert(prepared) : model.save(prepared, stampingUnchanged));
    }

    @Override
    public <S extends T> List<S> saveAll(Iterable<S> given) {
        List<S> all = listOf(given);
        return all.stream().map(this::entityOf).allMatch(entities::isNew)
                ? insert(all)
                : listOf(all.stream().map(this::save).toList());
    }

    /** A batch runs no save hooks. */
    @SuppressWarnings("unchecked") // As above.
    @Override
    public <S extends T> List<S> insert(Iterable<S> given) {
        List<S> all = listOf(given);
        if (all.isEmpty() || needsSaves) {
            return listOf(all.stream().<S>map(this::insert).toList());
        }
        return listOf((List<S>) model.insertMany(
                all.stream().<T>map(this::entityOf).map(callbacks).toList()));
    }

    private static <E> List<E> listOf(Iterable<? extends E> items) {
        List<E> list = new ArrayList<>();
        present(items, "collection").forEach(item -> list.add(present(item, "element")));
        return list;
    }

    @Override
    public Optional<T> modify(ID id, UnaryOperator<T> edit, Option.Modify... options) {
        return model.modify(
                present(id, "id"),
                entity -> callbacks.apply(
                        requireNonNull(edit.apply(entity), "The function must return the entity to store")),
                options);
    }

    @Override
    public Optional<T> patch(ID id, Map<String, ?> patch, Option.Patch... options) {
        return access.patch(present(id, "id"), present(patch, "patch"), callbacks, options);
    }

    private BsonDocument byId(Object id) {
        return access.filterById(present(id, "id"));
    }

    private BsonDocument byIds(Iterable<? extends ID> ids) {
        return new BsonDocument(MappedPath.ID, new BsonDocument("$in", Bsons.map(listOf(ids), access::render)));
    }

    private Search<T> everything() {
        return new Search<>(access, new BsonDocument());
    }

    @Override
    public Optional<T> findById(ID id) {
        return model.findById(present(id, "id"));
    }

    @Override
    public boolean existsById(ID id) {
        return model.exists(byId(id));
    }

    @Override
    public List<T> findAll() {
        return everything().list();
    }

    @Override
    public List<T> findAll(Sort sort) {
        return everything().sortedBy(sort).list();
    }

    @Override
    public Page<T> findAll(Pageable page) {
        return everything().sortedBy(page.getSort()).page(page);
    }

    @Override
    public List<T> findAllById(Iterable<ID> ids) {
        return new Search<>(access, byIds(ids)).list();
    }

    @Override
    public long count() {
        return everything().count();
    }

    @Override
    public void deleteById(ID id) {
        model.deleteOne(byId(id));
    }

    @Override
    public void delete(T given) {
        T entity = entityOf(given);
        Object id = entities.getRequiredId(entity);
        BsonDocument filter = new BsonDocument();
        String versionKey = access.base().classOf(entity, 1).versionKey();
        if (versionKey != null) {
            filter.put(versionKey, access.render(access.base().get(entity, versionKey)));
        }
        access.delete(entity, filter, result -> {
            if (versionKey != null && result.wasAcknowledged() && result.getDeletedCount() == 0) {
                throw new VersionConflictException(Models.collectionOf(access.model()), id);
            }
        });
    }

    @Override
    public void deleteAllById(Iterable<? extends ID> ids) {
        model.deleteMany(byIds(ids));
    }

    @Override
    public void deleteAll(Iterable<? extends T> all) {
        listOf(all).forEach(this::delete);
    }

    @Override
    public void deleteAll() {
        everything().delete();
    }

    private Search<T> like(Example<?> example) {
        return new Search<>(access, ExampleFilter.of(access, example));
    }

    @Override
    public <S extends T> Optional<S> findOne(Example<S> example) {
        return findBy(example, FluentQuery.FetchableFluentQuery::first);
    }

    @Override
    public <S extends T> List<S> findAll(Example<S> example) {
        return like(example).list();
    }

    @Override
    public <S extends T> List<S> findAll(Example<S> example, Sort sort) {
        return like(example).sortedBy(sort).list();
    }

    @Override
    public <S extends T> Page<S> findAll(Example<S> example, Pageable page) {
        return like(example).sortedBy(page.getSort()).page(page);
    }

    @Override
    public <S extends T> long count(Example<S> example) {
        return like(example).count();
    }

    @Override
    public <S extends T> boolean exists(Example<S> example) {
        return like(example).exists();
    }

    @Override
    public <S extends T, R> R findBy(Example<S> example, Function<FluentQuery.FetchableFluentQuery<S>, R> query) {
        return query.apply(new FluentSearch<>(access, proxies, () -> like(example)));
    }
}
