package dev.urva.internal.plan;

import dev.urva.document.Doc;
import dev.urva.document.Scope;
import dev.urva.internal.hook.Hooks;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.ScalarType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.bson.BsonDocument;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** The parts of a {@link Plan}, while they are being gathered. */
public final class Blueprint {
    /** What happens to input for a path that the schema lacks. */
    public enum Unknown {
        DROP,
        KEEP,
        THROW
    }

    /** A path that is computed, not stored. */
    public record Virtual(
            Function<Doc, @Nullable Object> getter,
            @Nullable BiConsumer<Doc, @Nullable Object> setter) {}

    /**
     * A computed path that holds the documents of another model which refer to this one.
     *
     * @param counts whether it holds only their number
     */
    public record BackReference(String model, String localPath, String foreignPath, boolean counts) {}

    /** An index as declared; the keys are rendered once a codec registry is at hand. */
    public record IndexSpec(
            Bson keys, BsonDocument options, @Nullable Bson partialFilter) {}

    public final Map<String, Node> paths = new LinkedHashMap<>();
    public final Map<String, Virtual> virtuals = new LinkedHashMap<>();
    public final Map<String, Plan> variants = new LinkedHashMap<>();

    public final Map<String, BackReference> backReferences = new LinkedHashMap<>();

    /** The arguments of the command that creates the collection. */
    public final BsonDocument collectionOptions = new BsonDocument();

    public final List<BiConsumer<Scope, Map<String, @Nullable Object>>> jsonTransforms = new ArrayList<>();
    public boolean jsonUsesId;

    /** Stored names by alias, and by Java name where the two differ. */
    public final Map<String, String> inputAliases = new HashMap<>();

    /** What a class declares that has no effect, each with its remedy. */
    public final Set<String> ignored = new LinkedHashSet<>();

    /** By path, the rules that hold for a new object before it gets its id, version and times. */
    public final Map<String, Node> beforeStamping = new LinkedHashMap<>();

    public final List<IndexSpec> indexes = new ArrayList<>();

    /** Rules on the object as a whole. */
    public final List<Rule> rules = new ArrayList<>();

    /** The form that another mapper gives a class wherever it occurs, and so in a filter or update too; null for Urva's. */
    public Function<Class<?>, @Nullable ScalarType> foreignForms = type -> null;

    public Hooks hooks = Hooks.NONE;
    public @Nullable Binding binding;

    /** Where other mappers name a subclass. */
    public List<String> foreignDiscriminators = List.of();

    /** Whether an update of an unknown or immutable path is an error, whatever {@link #unknown} says. */
    public boolean strictUpdates;

    /** Whether the class's constructor may refuse values that the rules allow. */
    public boolean checksOnConstruction;

    public Unknown unknown = Unknown.DROP;
    /** Whether a filter's unknown path is an error. */
    public boolean strictQuery;

    public boolean nested;
    public boolean validateBeforeSave = true;
    public boolean validateModifiedOnly;
    public boolean optimisticConcurrency;
    public Duration asyncTimeout = Duration.ofSeconds(10);
    public List<String> shardKey = List.of();
    public @Nullable String collection;
    public @Nullable String versionKey;
    public @Nullable String createdAt;
    public @Nullable String updatedAt;

    /** The paths that hold who made the document, and who last changed it. */
    public @Nullable String createdBy;

    public @Nullable String updatedBy;

    /** Tells who is writing; null if nobody is known. */
    public Supplier<@Nullable Object> author = () -> null;

    /**
     * Whether the time and author of creation may be given other values. An object that shows itself to be new, by its
     * id or its version, is then stamped as made now whatever it holds. A later write that gives none keeps them.
     */
    public boolean creationMayChange;

    /** Whether an insert counts as a change too. */
    public boolean stampsChangeOnInsert = true;

    public @Nullable String discriminatorKey;

    /** This plan's name among the variants of its base. */
    public @Nullable String discriminatorValue;

    /** Whether Urva itself fills a path: with the subtype's name, or the time or author of creation. */
    public boolean isBookkeeping(String name) {
        return name.equals(discriminatorKey) || name.equals(createdAt) || name.equals(createdBy);
    }

    public boolean isTimestamp(String name) {
        return name.equals(createdAt) || name.equals(updatedAt);
    }

    /** Copies the settings that a discriminator's variant shares with its base. */
    public void inheritSettings(Blueprint base) {
        binding = base.binding;
        unknown = base.unknown;
        strictQuery = base.strictQuery;
        jsonUsesId = base.jsonUsesId;
        validateBeforeSave = base.validateBeforeSave;
        validateModifiedOnly = base.validateModifiedOnly;
        optimisticConcurrency = base.optimisticConcurrency;
        asyncTimeout = base.asyncTimeout;
        shardKey = base.shardKey;
        collection = base.collection;
        versionKey = base.versionKey;
        createdAt = base.createdAt;
        updatedAt = base.updatedAt;
        discriminatorKey = base.discriminatorKey;
    }
}
