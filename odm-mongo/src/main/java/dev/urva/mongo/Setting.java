package dev.urva.mongo;

import static java.util.Objects.requireNonNull;

import dev.urva.mongo.internal.driver.Settings;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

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
                Option.Validating,
                Option.Hooking,
                Settings.Change {
    @Override
    public void applyTo(Settings settings) {
        change.accept(settings);
    }

    static Settings applyAll(Settings settings, Option... options) {
        for (Option option : options) {
            ((Setting) option).applyTo(settings);
        }
        return settings;
    }

    static Setting populating(String path, List<Option.Find> options) {
        Settings.Population population = new Settings.Population(
                requireNonNull(path, "path"),
                options.stream().<Settings.Change>map(Setting.class::cast).toList());
        return new Setting(settings -> settings.populated = joined(settings.populated, List.of(population)));
    }

    static <E> List<E> joined(@Nullable List<E> earlier, List<E> more) {
        return earlier == null
                ? more
                : Stream.concat(earlier.stream(), more.stream()).toList();
    }
}
