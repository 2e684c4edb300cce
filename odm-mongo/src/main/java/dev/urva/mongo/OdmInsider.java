package dev.urva.mongo;

import dev.urva.mongo.internal.Insider;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Backend;
import dev.urva.mongo.internal.store.Store;
import java.util.List;

/** Opens the public types to Urva's other modules. */
final class OdmInsider extends Insider {
    @Override
    public Backend backendOf(Object odm) {
        return ((Odm) odm).backend;
    }

    @Override
    public List<Store<?>> storesOf(Object odm) {
        return ((Odm) odm)
                .models.values().stream().<Store<?>>map(model -> model.store).toList();
    }

    @Override
    public Store<?> storeOf(Object model) {
        return ((Model<?>) model).store;
    }

    @Override
    public Settings settingsOf(Object model, Object[] options) {
        return OptionValue.applyAll(storeOf(model).settings(), (Option[]) options);
    }
}
