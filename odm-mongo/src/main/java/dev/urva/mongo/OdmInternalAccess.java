package dev.urva.mongo;

import dev.urva.mongo.internal.InternalAccess;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Backend;
import dev.urva.mongo.internal.store.Store;
import java.util.Collection;
import java.util.function.UnaryOperator;

/** Opens the public types to Urva's other modules. */
final class OdmInternalAccess extends InternalAccess {
    @Override
    public Backend backendOf(Object odm) {
        return ((Odm) odm).backend;
    }

    @Override
    public Collection<?> modelsOf(Object odm) {
        return ((Odm) odm).models.values();
    }

    @Override
    public Store<?> storeOf(Object model) {
        return ((Model<?>) model).store;
    }

    @Override
    public Object option(UnaryOperator<Settings> change) {
        return new OptionValue(change);
    }
}
