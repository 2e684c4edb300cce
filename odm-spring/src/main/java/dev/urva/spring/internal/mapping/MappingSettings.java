package dev.urva.spring.internal.mapping;

import java.time.Clock;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.context.MessageSource;
import org.springframework.core.io.ResourceLoader;
import org.springframework.data.convert.CustomConversions;

/** What an application has told Spring Data about all its classes. Filled in while it is set up, and only read after that. */
public final class MappingSettings implements Cloneable {
    /** The zone in which local dates and times are stored. */
    public ZoneId zone = ZoneId.systemDefault();

    public Clock clock = Clock.systemUTC();

    /** Null where the application keeps no authors. */
    public @Nullable Supplier<Optional<?>> auditor;

    /** Where subclasses are looked for, besides the package of their parent. */
    public List<String> packages = List.of();

    public @Nullable ResourceLoader resources;

    /** Empty where classes are not to be named. */
    public String typeKey = "_class";

    /** The application's own name for a class, if it has one. */
    public Function<Class<?>, @Nullable String> aliases = type -> null;

    /** The application's own name for a field of a class, if it has one. */
    public BiFunction<Class<?>, String, @Nullable String> fieldNames = (owner, field) -> null;

    public @Nullable CustomConversions conversions;

    /** Whether Spring Data stores a dot in a map's key as something else. */
    public boolean replacesDotsInKeys;

    public boolean setsDates = true;
    public boolean modifiesOnCreation = true;
    public @Nullable MessageSource messages;

    public MappingSettings copy() {
        try {
            return (MappingSettings) clone();
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }
}
