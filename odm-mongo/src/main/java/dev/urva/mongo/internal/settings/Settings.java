package dev.urva.mongo.internal.settings;

import static java.util.Objects.requireNonNull;

import dev.urva.hook.QueryOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The options of one call. Immutable. A call has few, so they form a chain in which the last one counts. */
public record Settings(
        Setting<?> setting,
        @Nullable Object value,
        @Nullable Settings earlier) {
    /** How much of a write is checked. */
    public enum Level {
        CAST,
        VALIDATORS,
        OUTCOME;

        Level orHigher(Level other) {
            return compareTo(other) < 0 ? other : this;
        }
    }

    /** An option. */
    public interface Change {
        UnaryOperator<Settings> change();
    }

    /** A path to populate, with the options for the find of its targets. */
    public record Population(String path, List<? extends QueryOption> options) {}

    public static Settings at(Level level) {
        return new Settings(Setting.LEVEL, level, null);
    }

    public <V> Settings with(Setting<V> changed, @Nullable V to) {
        return new Settings(changed, to, this);
    }

    /** Returns these settings as some options change them, each of which is a {@link Change}. */
    public Settings with(List<? extends QueryOption> options) {
        Settings changed = this;
        for (QueryOption option : options) {
            changed = ((Change) option).change().apply(changed);
        }
        return changed;
    }

    /** Returns these settings at a level, or at their own if that is higher. */
    public Settings raised(Level level) {
        return with(Setting.LEAST_LEVEL, level.orHigher(get(Setting.LEAST_LEVEL)))
                .with(Setting.LEVEL, level.orHigher(get(Setting.LEVEL)));
    }

    /** Returns these settings without the level that their model gave them. */
    public Settings lowered() {
        return with(Setting.LEVEL, get(Setting.LEAST_LEVEL));
    }

    /** Returns these settings with more elements in a list. */
    public <E> Settings adding(Setting<List<E>> list, List<? extends E> more) {
        List<E> all = new ArrayList<>(Objects.requireNonNullElse(get(list), List.of()));
        all.addAll(more);
        return with(list, List.copyOf(all));
    }

    /** Returns the level and the named settings alone. */
    public Settings keeping(Setting<?>... kept) {
        Settings result = at(get(Setting.LEVEL));
        for (Setting<?> each : kept) {
            Object held = get(each);
            result = held == null ? result : new Settings(each, held, result);
        }
        return result;
    }

    public <V> V get(Setting.WithDefault<V> wanted) {
        return requireNonNull(get((Setting<V>) wanted));
    }

    @SuppressWarnings("unchecked") // A value only enters beside a setting of its type.
    public <V> @Nullable V get(Setting<V> wanted) {
        for (Settings each = this; each != null; each = each.earlier) {
            if (each.setting == wanted && (each.value != null || !(wanted instanceof Setting.WithDefault))) {
                return (V) each.value;
            }
        }
        return wanted instanceof Setting.WithDefault<V> defaulted ? defaulted.unlessSet : null;
    }

    public boolean differs(Settings other, Setting<?>... compared) {
        return Stream.of(compared).anyMatch(each -> !Objects.equals(get(each), other.get(each)));
    }

    /** Returns the settings of a find that this operation needs in another model, or for its own ends. */
    public Settings forLookup() {
        return keeping(Setting.READ_PREFERENCE, Setting.TIME_LIMIT, Setting.PASSED);
    }

    public boolean enforces() {
        return get(Setting.LEVEL) == Level.OUTCOME;
    }

    public long timeLimitMillis() {
        Duration limit = get(Setting.TIME_LIMIT);
        return limit == null ? 0 : Math.max(1, limit.toMillis());
    }
}
