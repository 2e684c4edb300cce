package dev.urva.spring.internal.repository;

import dev.urva.internal.mapping.MappedPath;
import dev.urva.mongo.internal.spi.ModelAccess;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.data.domain.Persistable;
import org.springframework.data.repository.core.EntityInformation;

/** Tells an entity's id, and whether it is new, as Spring Data does. */
record ModelEntityInformation<T, ID>(ModelAccess<T> access, Class<ID> idType) implements EntityInformation<T, ID> {
    @Override
    public boolean isNew(T entity) {
        if (entity instanceof Persistable<?> persistable) {
            return persistable.isNew();
        }
        MappedPath type = access.base().classOf(entity, 1);
        String name = Objects.requireNonNullElse(type.versionKey(), MappedPath.ID);
        Object held = type.get(entity, name);
        return held == null
                || (held instanceof Number number
                        && number.longValue() == 0
                        && Objects.requireNonNull(type.at(name)).isPrimitive());
    }

    @SuppressWarnings("unchecked") // The repository says so.
    @Override
    public @Nullable ID getId(T entity) {
        return (ID) access.base().get(entity, MappedPath.ID);
    }

    @Override
    public Class<ID> getIdType() {
        return idType;
    }

    @Override
    public Class<T> getJavaType() {
        return access.type();
    }
}
