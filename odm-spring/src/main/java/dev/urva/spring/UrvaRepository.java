package dev.urva.spring;

import dev.urva.mongo.Model;
import dev.urva.mongo.Option;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.springframework.data.repository.ListCrudRepository;
import org.springframework.data.repository.ListPagingAndSortingRepository;
import org.springframework.data.repository.NoRepositoryBean;
import org.springframework.data.repository.query.ListQueryByExampleExecutor;

/**
 * A Spring Data repository whose every write obeys the entity's constraints. Its queries are derived from method names, or given by
 * {@link Query} and {@link Update}.
 *
 * <p>A write throws {@link dev.urva.error.ValidationException} for what breaks a constraint, and Spring's
 * {@link org.springframework.dao.DuplicateKeyException} and {@link org.springframework.dao.OptimisticLockingFailureException}.
 *
 * @param <T> the entity
 * @param <ID> the type of its id
 */
@NoRepositoryBean
public interface UrvaRepository<T, ID>
        extends ListCrudRepository<T, ID>, ListPagingAndSortingRepository<T, ID>, ListQueryByExampleExecutor<T> {
    /**
     * Stores an entity that must be new.
     *
     * @param <S> its class
     * @param entity the entity
     * @return the stored entity, with its id, version and stamps
     */
    <S extends T> S insert(S entity);

    /**
     * Stores new entities. If one is invalid, none is written, unless the model has save hooks: then they are stored in turn.
     *
     * @param <S> their class
     * @param entities the entities
     * @return the stored entities, in order
     */
    <S extends T> List<S> insert(Iterable<S> entities);

    /**
     * Changes one entity atomically, as {@link Model#modify} does.
     *
     * @param id its id
     * @param edit returns what to store; it may run more than once
     * @param options as for {@code Model.modify}
     * @return the stored entity; empty if there is none with that id
     */
    Optional<T> modify(ID id, UnaryOperator<T> edit, Option.Modify... options);

    /**
     * Applies an RFC 7396 merge patch, as {@link Model#patch} does.
     *
     * @param id the entity's id
     * @param patch the changes, by the names of Java fields
     * @param options such as {@link dev.urva.mongo.Options#onlyPaths}
     * @return the stored entity; empty if there is none with that id
     */
    Optional<T> patch(ID id, Map<String, ?> patch, Option.Patch... options);

    /** {@return the model behind this repository, for all else} It throws Urva's exceptions, and runs none of Spring's callbacks. */
    Model<T> model();
}
