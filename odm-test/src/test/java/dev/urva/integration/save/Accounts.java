package dev.urva.integration.save;

import static com.mongodb.client.model.Filters.eq;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;

import com.mongodb.client.MongoCollection;
import dev.urva.annotation.DefaultValue;
import dev.urva.annotation.Version;
import dev.urva.document.Doc;
import dev.urva.hook.Event;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.Schema;
import jakarta.validation.constraints.Min;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.bson.Document;
import org.bson.types.ObjectId;

/** One stored shape, as each kind of value, so that a test of saves can be a contract over them all. */
final class Accounts {
    enum Kind {
        DOC,
        OPTIMISTIC_DOC,
        UNVERSIONED_DOC,
        RECORD,
        VERSIONED_RECORD,
        CLASS,
        VERSIONED_CLASS;

        boolean isDoc() {
            return name().endsWith("DOC");
        }

        boolean refusesStaleSaves() {
            return this == OPTIMISTIC_DOC || this == VERSIONED_RECORD || this == VERSIONED_CLASS;
        }
    }

    record Item(String sku, int qty) {}

    record Owner(int id, String name) {}

    record Frozen(
            ObjectId id,
            String title,
            @DefaultValue("free") String plan,
            @DefaultValue("0") @Min(0) int views,
            List<String> roles,
            Set<String> labels,
            List<Item> items,
            Owner owner,
            Map<String, Integer> prefs) {
        Frozen {
            labels = labels == null ? Set.of() : Set.copyOf(labels);
        }
    }

    record VersionedFrozen(
            ObjectId id,
            String title,
            @DefaultValue("free") String plan,
            @DefaultValue("0") @Min(0) int views,
            List<String> roles,
            Set<String> labels,
            List<Item> items,
            Owner owner,
            Map<String, Integer> prefs,
            @Version Long version) {
        VersionedFrozen {
            labels = labels == null ? Set.of() : Set.copyOf(labels);
            items = items == null
                    ? List.of()
                    : items.stream()
                            .distinct()
                            .sorted(Comparator.comparing(Item::qty).reversed())
                            .toList();
        }
    }

    static class Mutable {
        ObjectId id;
        String title;
        String plan = "free";

        @DefaultValue("0")
        @Min(0)
        int views;

        List<String> roles = new ArrayList<>();
        Set<String> labels = new HashSet<>();
        List<Item> items = new ArrayList<>();
        Owner owner;
        Map<String, Integer> prefs;
    }

    static class VersionedMutable extends Mutable {
        @Version
        int version;
    }

    final Kind kind;
    final Model<Object> model;
    final MongoCollection<Document> plain;

    /** Runs once, in the next pre-save hook: after a save has read, and before it writes. */
    final AtomicReference<Runnable> beforeNextWrite = new AtomicReference<>();

    @SuppressWarnings("unchecked") // Each test gives a model only the values that it made or loaded.
    Accounts(Odm odm, Kind kind) {
        this.kind = kind;
        String collection = kind.name().toLowerCase(Locale.ROOT);
        plain = odm.database().getCollection(collection);
        Model<?> chosen = switch (kind) {
            case DOC -> odm.model(collection, schema(collection).build());
            case OPTIMISTIC_DOC ->
                odm.model(collection, schema(collection).optimisticConcurrency().build());
            case UNVERSIONED_DOC ->
                odm.model(collection, schema(collection).withoutVersionKey().build());
            case RECORD -> typed(odm, Frozen.class, collection);
            case VERSIONED_RECORD -> typed(odm, VersionedFrozen.class, collection);
            case CLASS -> typed(odm, Mutable.class, collection);
            case VERSIONED_CLASS -> typed(odm, VersionedMutable.class, collection);
        };
        model = (Model<Object>) chosen;
    }

    private Schema.Builder schema(String collection) {
        return Schema.builder()
                .collection(collection)
                .path("title", string())
                .path("plan", string().defaultValue("free"))
                .path("views", int32().min(0).defaultValue(0))
                .path("roles", array(string()))
                .path("labels", array(string()))
                .path(
                        "items",
                        array(subdocument(Schema.builder()
                                .withoutId()
                                .path("sku", string())
                                .path("qty", int32())
                                .build())))
                .path(
                        "owner",
                        subdocument(Schema.builder()
                                .withoutId()
                                .path("id", int32())
                                .path("name", string())
                                .build()))
                .path("prefs", map(int32()))
                .pre(Event.SAVE, this::interfere);
    }

    private <T> Model<T> typed(Odm odm, Class<T> type, String collection) {
        return odm.model(ClassSchema.builder(type)
                .collection(collection)
                .pre(Event.SAVE, this::interfere)
                .build());
    }

    private <T> T interfere(T value) {
        Runnable other = beforeNextWrite.getAndSet(null);
        if (other != null) {
            other.run();
        }
        return value;
    }

    /** Stores a document with the plain driver, and returns its id. */
    ObjectId store(String json) {
        Document document = Document.parse(json);
        plain.insertOne(document);
        return document.getObjectId("_id");
    }

    Document stored(ObjectId id) {
        return plain.find(eq(id)).first();
    }

    Object load(ObjectId id) {
        return model.findById(id).orElseThrow();
    }

    /** Edits a value in the way that is usual for its kind: in place, or by making another record. */
    static Object edited(Object value, Consumer<Doc> onDoc, Consumer<Mutable> onObject) {
        if (value instanceof Doc doc) {
            onDoc.accept(doc);
            return doc;
        }
        Mutable it = value instanceof Mutable own ? own : fieldsOf(value);
        it.roles = it.roles == null ? new ArrayList<>() : it.roles;
        onObject.accept(it);
        if (value instanceof VersionedFrozen old) {
            return new VersionedFrozen(
                    it.id,
                    it.title,
                    it.plan,
                    it.views,
                    it.roles,
                    it.labels,
                    it.items,
                    it.owner,
                    it.prefs,
                    old.version());
        }
        return value == it
                ? it
                : new Frozen(it.id, it.title, it.plan, it.views, it.roles, it.labels, it.items, it.owner, it.prefs);
    }

    static Object titled(Object value, String title) {
        return edited(value, doc -> doc.set("title", title), object -> object.title = title);
    }

    static Object withRole(Object value, String role) {
        return edited(value, doc -> doc.push("roles", role), object -> object.roles.add(role));
    }

    static Object viewed(Object value) {
        return edited(value, doc -> doc.set("views", doc.get("views", Integer.class) + 1), object -> object.views++);
    }

    /** Returns a copy of what a value of any kind holds. */
    static Mutable fieldsOf(Object value) {
        if (value instanceof Doc doc) {
            Doc owner = doc.get("owner", Doc.class);
            return fieldsOf(new Frozen(
                    (ObjectId) doc.id(),
                    doc.get("title", String.class),
                    doc.get("plan", String.class),
                    doc.get("views", Integer.class),
                    doc.getList("roles", String.class),
                    new HashSet<>(doc.getList("labels", String.class)),
                    doc.getList("items", Doc.class).stream()
                            .map(item -> new Item(item.get("sku", String.class), item.get("qty", Integer.class)))
                            .toList(),
                    owner == null ? null : new Owner(owner.get("id", Integer.class), owner.get("name", String.class)),
                    doc.has("prefs") ? doc.getMap("prefs", Integer.class) : null));
        }
        Frozen all = frozen(value);
        Mutable copy = new Mutable();
        copy.id = all.id();
        copy.title = all.title();
        copy.plan = all.plan();
        copy.views = all.views();
        copy.roles = new ArrayList<>(Objects.requireNonNullElse(all.roles(), List.of()));
        copy.labels = new HashSet<>(all.labels());
        copy.items = new ArrayList<>(Objects.requireNonNullElse(all.items(), List.of()));
        copy.owner = all.owner();
        copy.prefs = all.prefs() == null ? null : new HashMap<>(all.prefs());
        return copy;
    }

    /** Returns what a value holds, in a form that can be compared. */
    static Frozen frozen(Object value) {
        if (value instanceof Frozen same) {
            return same;
        }
        if (value instanceof VersionedFrozen it) {
            return new Frozen(
                    it.id(),
                    it.title(),
                    it.plan(),
                    it.views(),
                    it.roles(),
                    it.labels(),
                    it.items(),
                    it.owner(),
                    it.prefs());
        }
        Mutable it = value instanceof Mutable own ? own : fieldsOf(value);
        return new Frozen(it.id, it.title, it.plan, it.views, it.roles, it.labels, it.items, it.owner, it.prefs);
    }
}
