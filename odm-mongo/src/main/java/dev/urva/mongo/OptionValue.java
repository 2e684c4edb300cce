package dev.urva.mongo;

import static dev.urva.mongo.internal.settings.Setting.POPULATED;
import static java.util.Objects.requireNonNull;

import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import java.util.List;
import java.util.function.UnaryOperator;

/** Every option is a change to the settings of one call; {@link Options} narrows the type. */
record OptionValue(UnaryOperator<Settings> change)
        implements Option.Matching,
                Option.Selecting,
                Option.Loading,
                Option.Updating,
                Option.Upserting,
                Option.Checking,
                Option.Writing,
                Option.Hooking,
                Option.SkippingSaveHooks,
                Option.Sync,
                Option.Validator,
                Settings.Change {
    static <V> OptionValue setting(Setting<V> setting, V value) {
        return new OptionValue(settings -> settings.with(setting, value));
    }

    static <E> OptionValue adding(Setting<List<E>> list, List<? extends E> more) {
        return new OptionValue(settings -> settings.adding(list, more));
    }

    static OptionValue populating(String path, List<Option.Find> options) {
        return adding(POPULATED, List.of(new Settings.Population(requireNonNull(path, "path"), options)));
    }
}
