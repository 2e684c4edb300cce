package dev.urva.mongo;

import dev.urva.mongo.internal.driver.Settings;
import java.util.function.Consumer;

/** Every option is a change to the settings of one call; {@link Options} narrows the type. */
record Setting(Consumer<Settings> change)
        implements Option.Matching,
                Option.Shaping,
                Option.Updating,
                Option.Checking,
                Option.Writing,
                Option.Watch,
                Option.Sync,
                Option.Validator,
                Option.Loading,
                Option.Validating {
    static Settings applyAll(Settings settings, Option... options) {
        for (Option option : options) {
            ((Setting) option).change().accept(settings);
        }
        return settings;
    }
}
