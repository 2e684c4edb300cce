package dev.urva.spring.internal.mapping;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.mapping.MappedPath;
import dev.urva.internal.mapping.Property;
import dev.urva.internal.plan.Link;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.ScalarType;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/** The type of a {@code @DBRef} or {@code @DocumentReference} field. */
final class EntityLink implements Link {
    /** A class that a link may hold. */
    private record Target(Class<?> type, String collection, Property id, ScalarType idForm) {}

    private final Class<?> type;
    private final List<Target> targets;
    private final boolean namesCollection;
    private final boolean isLazy;
    private @Nullable Object odm;
    private volatile Function<Address, @Nullable Object> loader = address -> {
        throw new IllegalStateException(
                "This " + address.model().getSimpleName() + " is only a reference; a model loads its target");
    };

    /** {@code classes} are the declared one, and then those below it. */
    EntityLink(
            SpringDialect dialect,
            ValueForms forms,
            List<Class<?>> classes,
            boolean namesCollection,
            boolean asksLazy,
            boolean isInContainer) {
        type = classes.get(0);
        targets = classes.stream()
                .filter(each -> !TypeUse.isFromJdk(each))
                .flatMap(each -> targetOf(dialect, forms, each).stream())
                .toList();
        if (targets.isEmpty()) {
            throw new IllegalArgumentException(
                    type.getSimpleName() + " needs a single-valued id to be the target of a reference");
        }
        this.namesCollection = namesCollection;
        isLazy = asksLazy && (isInContainer || ReferenceProxies.canDefer(type));
    }

    private static Optional<Target> targetOf(SpringDialect dialect, ValueForms forms, Class<?> type) {
        return Property.of(TypeUse.of(type), true, dialect).stream()
                .filter(field -> field.storedName().equals(MappedPath.ID))
                .findFirst()
                .flatMap(id -> {
                    ReflectionUtils.makeAccessible(id.field());
                    return Optional.ofNullable(forms.orUsual(id, id.type().boxed()))
                            .map(form -> new Target(type, dialect.collectionOf(type), id, form));
                });
    }

    @Override
    public String label() {
        return "reference to a saved " + type.getSimpleName();
    }

    @Override
    public Class<?> javaType() {
        return type;
    }

    @Override
    public @Nullable Basic stored() {
        return null;
    }

    @Override
    public boolean adjustsOwnValues() {
        return true;
    }

    @Override
    public boolean isLazy() {
        return isLazy;
    }

    @Override
    public Object deferred(Class<?> declared, Collection<?> standIns, Supplier<Object> load) {
        return LazyCollections.of(declared, standIns, load);
    }

    @Override
    public List<Class<?>> models() {
        return List.of(namesCollection ? targets.get(0).type() : type);
    }

    @Override
    public synchronized void loadWith(Object owner, Function<Address, @Nullable Object> given) {
        if (odm != null && odm != owner) {
            throw new IllegalArgumentException("A schema with references to " + type.getSimpleName()
                    + " serves one Odm; build another for this one");
        }
        odm = owner;
        loader = given;
    }

    @Override
    public Address addressOf(BsonValue stored) {
        Target target = targets.get(0);
        BsonValue id = stored;
        if (stored instanceof BsonDocument fields) {
            if (!fields.isString("$ref") || !fields.containsKey("$id") || fields.containsKey("$db")) {
                throw ScalarType.refusal("expected a reference into this database");
            }
            String collection = fields.getString("$ref").getValue();
            target = targets.stream()
                    .filter(each -> each.collection().equals(collection))
                    .findFirst()
                    .orElseThrow(() ->
                            ScalarType.refusal("it refers to another collection than that of " + type.getSimpleName()));
            id = fields.get("$id");
        }
        return new Address(stored.isDocument() ? target.type() : models().get(0), storedId(target, Bsons.plain(id)));
    }

    private static BsonValue storedId(Target target, @Nullable Object given) {
        Object id = given == null ? null : target.idForm().cast(given);
        if (id == null) {
            throw ScalarType.refusal(
                    "the " + target.type().getSimpleName() + " that it refers to has no id; save that first");
        }
        return target.idForm().toBson(id);
    }

    private BsonValue referenceTo(Target target, @Nullable Object id) {
        BsonValue stored = storedId(target, id);
        return namesCollection
                ? new BsonDocument("$ref", new BsonString(target.collection())).append("$id", stored)
                : stored;
    }

    @Override
    public BsonValue toBson(Object value) {
        if (value instanceof ReferenceProxy standIn) {
            BsonValue held = standIn.urvaReference();
            return held.isDocument() == namesCollection
                    ? held
                    : referenceTo(targets.get(0), Bsons.plain(addressOf(held).id()));
        }
        Object entity = ReferenceProxies.unwrapped(value);
        Target target = targets.stream()
                .filter(each -> each.type().isInstance(entity))
                .reduce((general, special) -> special)
                .orElseThrow(() -> ScalarType.wrongType(entity, type.getSimpleName()));
        return referenceTo(target, ReflectionUtils.getField(target.id().field(), entity));
    }

    /** Takes an object, a reference, an id, or fields among which is the id. */
    @Override
    public Object cast(Object value) {
        if (type.isInstance(value)) {
            requireNonNull(toBson(value));
            return value;
        }
        if (value instanceof Map<?, ?> fields && fields.containsKey("$ref")) {
            return standIn(value instanceof BsonDocument stored ? stored : MappedPath.ANY.toBson(fields));
        }
        Target first = targets.get(0);
        Object id = value instanceof Map<?, ?> fields
                ? fields.get(
                        fields.containsKey(MappedPath.ID)
                                ? MappedPath.ID
                                : first.id().name())
                : value;
        return standIn(referenceTo(first, Bsons.plain(id)));
    }

    private Object standIn(BsonValue reference) {
        Address address = addressOf(reference);
        Target target = targets.stream()
                .filter(each -> each.type() == address.model())
                .findFirst()
                .orElse(targets.get(0));
        Object id = requireNonNull(target.idForm().cast(requireNonNull(Bsons.plain(address.id()))));
        return ReferenceProxies.of(address, target.id().field(), id, reference, () -> loader.apply(address));
    }
}
