package dev.urva.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.document.Scope;
import dev.urva.internal.hook.Hooks;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.ScalarType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** All that a schema or class declares for one {@link Plan}. Immutable. */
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

    public final Map<String, Node> paths;
    public final Map<String, Virtual> virtuals;
    public final Map<String, Plan> variants;

    public final Map<String, BackReference> backReferences;

    /** The arguments of the command that creates the collection. */
    public final BsonDocument collectionOptions;

    public final List<BiConsumer<Scope, Map<String, @Nullable Object>>> jsonTransforms;
    public final boolean jsonUsesId;

    /** Stored names by alias, and by Java name where the two differ. */
    public final Map<String, String> inputAliases;

    /** By path, the rules that hold for a new object before it gets its id, version and times. */
    public final Map<String, Node> beforeStamping;

    public final List<IndexSpec> indexes;

    /** Rules on the object as a whole. */
    public final List<Rule> rules;

    /** The form that another mapper gives a class wherever it occurs, and so in a filter or update too; null for Urva's. */
    public final Function<Class<?>, @Nullable ScalarType> foreignForms;

    public final Hooks hooks;
    public final Binding binding;

    /** Where other mappers name a subclass. */
    public final List<String> foreignDiscriminators;

    /** Whether the class's constructor may refuse values that the rules allow. */
    public final boolean checksOnConstruction;

    public final Unknown unknown;

    public final boolean nested;
    public final boolean validateBeforeSave;
    public final boolean validateModifiedOnly;
    public final boolean optimisticConcurrency;
    public final Duration asyncTimeout;
    public final List<String> shardKey;
    public final @Nullable String collection;
    public final @Nullable String versionKey;
    public final @Nullable String createdAt;
    public final @Nullable String updatedAt;

    /** The paths that hold who made the document, and who last changed it. */
    public final @Nullable String createdBy;

    public final @Nullable String updatedBy;

    /** Tells who is writing; null if nobody is known. */
    public final Supplier<@Nullable Object> author;

    /**
     * Whether a write may give the time and author of creation other values; one that gives none keeps them. An object
     * whose id or version shows it to be new is stamped whatever it holds.
     */
    public final boolean creationMayChange;

    /** Whether an insert counts as a change too. */
    public final boolean stampsChangeOnInsert;

    public final @Nullable String discriminatorKey;

    /** This plan's name among the variants of its base. */
    public final @Nullable String discriminatorValue;

    private Blueprint(Builder given, Map<String, Plan> subtypes) {
        paths = readOnly(given.paths);
        virtuals = readOnly(given.virtuals);
        variants = readOnly(subtypes);
        backReferences = readOnly(given.backReferences);
        collectionOptions = Bsons.raw(given.collectionOptions);
        jsonTransforms = List.copyOf(given.jsonTransforms);
        jsonUsesId = given.jsonUsesId;
        inputAliases = readOnly(given.inputAliases);
        beforeStamping = readOnly(given.beforeStamping);
        indexes = List.copyOf(given.indexes);
        rules = List.copyOf(given.rules);
        foreignForms = given.foreignForms;
        hooks = given.hooks;
        binding = requireNonNull(given.binding);
        foreignDiscriminators = given.foreignDiscriminators;
        checksOnConstruction = given.checksOnConstruction;
        unknown = given.unknown;
        nested = given.nested;
        validateBeforeSave = given.validateBeforeSave;
        validateModifiedOnly = given.validateModifiedOnly;
        optimisticConcurrency = given.optimisticConcurrency;
        asyncTimeout = given.asyncTimeout;
        shardKey = given.shardKey;
        collection = given.collection;
        versionKey = given.versionKey;
        createdAt = given.createdAt;
        updatedAt = given.updatedAt;
        createdBy = given.createdBy;
        updatedBy = given.updatedBy;
        author = given.author;
        creationMayChange = given.creationMayChange;
        stampsChangeOnInsert = given.stampsChangeOnInsert;
        discriminatorKey = given.discriminatorKey;
        discriminatorValue = given.discriminatorValue;
    }

    /** Lookups may ask for null, which {@code Map.copyOf} refuses. */
    private static <V> Map<String, V> readOnly(Map<String, V> map) {
        return map.isEmpty() ? Collections.emptyMap() : Collections.unmodifiableMap(new LinkedHashMap<>(map));
    }

    /** Whether Urva itself fills a path: with the subtype's name, or the time or author of creation. */
    public boolean isBookkeeping(String name) {
        return name.equals(discriminatorKey) || name.equals(createdAt) || name.equals(createdBy);
    }

    public boolean isTimestamp(String name) {
        return name.equals(createdAt) || name.equals(updatedAt);
    }

    /** Gathers the fields of the same names while a schema or class is compiled. Not thread-safe. */
    public static final class Builder {
        public final Map<String, Node> paths = new LinkedHashMap<>();
        public final Map<String, Virtual> virtuals = new LinkedHashMap<>();
        public final Map<String, Builder> variants = new LinkedHashMap<>();
        public final Map<String, BackReference> backReferences = new LinkedHashMap<>();
        public final BsonDocument collectionOptions = new BsonDocument();
        public final List<BiConsumer<Scope, Map<String, @Nullable Object>>> jsonTransforms = new ArrayList<>();
        public boolean jsonUsesId;
        public final Map<String, String> inputAliases = new HashMap<>();
        public final Map<String, Node> beforeStamping = new LinkedHashMap<>();
        public final List<IndexSpec> indexes = new ArrayList<>();
        public final List<Rule> rules = new ArrayList<>();
        public Function<Class<?>, @Nullable ScalarType> foreignForms = type -> null;
        public Hooks hooks = Hooks.NONE;
        public @Nullable Binding binding;
        public List<String> foreignDiscriminators = List.of();
        public boolean checksOnConstruction;
        public Unknown unknown = Unknown.DROP;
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
        public @Nullable String createdBy;
        public @Nullable String updatedBy;
        public Supplier<@Nullable Object> author = () -> null;
        public boolean creationMayChange;
        public boolean stampsChangeOnInsert = true;
        public @Nullable String discriminatorKey;
        public @Nullable String discriminatorValue;

        /** Returns this builder and then those of its subtypes. */
        public Stream<Builder> withVariants() {
            return Stream.concat(Stream.of(this), variants.values().stream());
        }

        public Plan build() {
            Map<String, Plan> subtypes = new LinkedHashMap<>();
            variants.forEach((name, variant) -> subtypes.put(name, variant.build()));
            return new Plan(new Blueprint(this, subtypes));
        }
    }
}
