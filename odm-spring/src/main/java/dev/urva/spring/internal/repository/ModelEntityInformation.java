package dev.urva.spring.internal.repository;

import dev.urva.internal.plan.Plan;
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
        Plan plan = access.store.basePlan.planOf(entity);
        String name = Objects.requireNonNullElse(plan.spec.versionKey, Plan.ID);
        Object held = plan.valueOf(entity, name);
        return held == null
                || (plan.nodes[plan.slotOf(name)].declared.primitive
                        && held instanceof Number number
                        && number.longValue() == 0);
    }

    @SuppressWarnings("unchecked") // The repository says so.
    @Override
    public @Nullable ID getId(T entity) {
        return (ID) access.store.basePlan.valueOf(entity, Plan.ID);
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
