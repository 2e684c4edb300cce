package dev.urva.integration.contract;

import static dev.urva.integration.contract.Route.Form.DELETE_VALUE;
import static dev.urva.integration.contract.Route.Form.MIGRATE;
import static dev.urva.integration.contract.Route.Form.REPLACE;
import static dev.urva.integration.contract.Route.Form.SAVE;
import static dev.urva.integration.support.Values.with;
import static dev.urva.mongo.Options.upsert;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.ReplaceOptions;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.model.WriteModel;
import dev.urva.error.ValidationException;
import dev.urva.integration.support.Kind;
import dev.urva.mongo.BatchException;
import dev.urva.mongo.MigrationReport;
import dev.urva.mongo.Model;
import dev.urva.mongo.Option;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.assertj.core.api.AbstractThrowableAssert;
import org.bson.Document;
import org.bson.conversions.Bson;

/**
 * One route, on one kind of value, at one level of checking. A concern says what is stored and what is to change; the cell puts that
 * change into the form that the route takes, and reads the outcome with the plain driver.
 */
final class Cell {
    final Route route;
    final Kind kind;
    final Rule.Level level;
    final Model<Object> model;

    Object id = 1;
    Document filter = new Document("_id", 1);
    Document changes;
    Bson operators;
    List<Document> pipeline;

    private final Supplier<Model<Object>> models;
    private final MongoCollection<Document> things;
    private final List<Option> options = new ArrayList<>();
    private List<Document> before = List.of();
    private UnaryOperator<Object> lastEdit = UnaryOperator.identity();
    private Model<Object> otherModel;
    private Object loaded;
    private Object value;

    Cell(Route route, Kind kind, Rule.Level level, Supplier<Model<Object>> models, MongoCollection<Document> things) {
        this.route = route;
        this.kind = kind;
        this.level = level;
        this.models = models;
        this.things = things;
        this.model = models.get();
        if (route.upserts() && !route.isBulkWrite()) {
            options.add(upsert());
        }
    }

    // What a concern arranges.

    /** Stores the document that the route is to write, unless the route inserts it. A route that needs it loaded loads it now. */
    Cell given(String document) {
        if (!route.inserts()) {
            stored(document);
        }
        if (route.is(SAVE, DELETE_VALUE)) {
            loaded = model.findOne(new Document()).orElseThrow();
        }
        return this;
    }

    /** Stores a document behind the model's back, in place of any with its id. */
    Cell stored(String json) {
        Document document = Document.parse(json);
        things.replaceOne(new Document("_id", document.get("_id")), document, new ReplaceOptions().upsert(true));
        before = all();
        return this;
    }

    /** Sets the filter, whose {@code _id} is the id for the routes that take none. */
    Cell where(String json) {
        filter = Document.parse(json);
        id = filter.get("_id");
        return this;
    }

    Cell option(Option option) {
        options.add(option);
        return this;
    }

    /** Adds an edit of the value, after the changes. */
    Cell editing(UnaryOperator<Object> edit) {
        lastEdit = edit;
        return this;
    }

    /** Says which top-level paths the write sets. A delete ignores that. */
    Cell setting(String json) {
        changes = Document.parse(json);
        operators = new Document("$set", changes);
        pipeline = List.of(new Document("$set", changes));
        return this;
    }

    /** Takes {@code n} from 0 to {@code amount}, by adding where the route can. */
    Cell adding(int amount) {
        changes = new Document("n", amount);
        operators = new Document("$inc", changes);
        pipeline = List.of(Document.parse("{$set: {n: {$add: [{$ifNull: ['$n', 0]}, " + amount + "]}}}"));
        return this;
    }

    // What a concern runs and asserts.

    /** Runs the route. A batch throws the failure of its item. A second call writes the same object again. */
    Cell write() {
        try {
            route.call().accept(this);
            return this;
        } catch (BatchException e) {
            assertThat(e.failures()).containsOnlyKeys(0);
            assertThat(e.result().written()).isEmpty();
            throw e.failures().get(0);
        }
    }

    /** Asserts that the write throws and stores nothing. */
    AbstractThrowableAssert<?, ? extends Throwable> assertRefused() {
        Throwable thrown = catchThrowable(this::write);
        assertUnchanged();
        return assertThat(thrown).as("the refusal").isNotNull();
    }

    /** Asserts that the write is refused for its value at this path. */
    void assertInvalidAt(String path) {
        assertRefused()
                .isInstanceOf(route.is(MIGRATE) ? NotMigrated.class : ValidationException.class)
                .satisfies(thrown -> assertThat(
                                thrown instanceof ValidationException invalid
                                        ? invalid.errors().keySet()
                                        : ((NotMigrated) thrown).paths)
                        .containsExactly(path));
    }

    void assertUnchanged() {
        assertThat(all()).as("the stored documents").isEqualTo(before);
    }

    /** Asserts that the collection's only document has these fields, or after a delete that there is none. */
    void assertWritten(String fields) {
        if (route.deletes()) {
            assertThat(all()).as("the stored documents").isEmpty();
        } else {
            assertThat(document()).containsAllEntriesOf(Document.parse(fields));
        }
    }

    /** Returns the collection's only document. */
    Document document() {
        List<Document> all = all();
        assertThat(all).as("the stored documents").hasSize(1);
        return all.get(0);
    }

    private List<Document> all() {
        return things.find().sort(new Document("_id", 1)).into(new ArrayList<>());
    }

    // What a route passes to its method.

    /** Returns the options in an array of the type that the method takes, which the compiler infers. */
    @SuppressWarnings("unchecked") // The array is the caller's own, and refuses an option of another type.
    <O extends Option> O[] options(O... none) {
        return options.toArray(none);
    }

    /** A replacement leaves its id to the filter. */
    Map<String, Object> input() {
        Document input = route.is(REPLACE) ? new Document() : new Document("_id", id);
        input.putAll(changes);
        return input;
    }

    Object value() {
        if (value == null) {
            value = route.is(SAVE) ? edit(loaded) : lastEdit.apply(model.newDocument(input()));
        }
        return value;
    }

    Object loaded() {
        return loaded;
    }

    Object edit(Object original) {
        Object edited = original;
        for (Map.Entry<String, Object> change : changes.entrySet()) {
            edited = with(edited, change.getKey(), change.getValue());
        }
        return lastEdit.apply(edited);
    }

    Document migrated(Document old) {
        old.putAll(changes);
        return old;
    }

    /** A model that does not remember what the first one loaded. A {@code Doc} remembers that itself, and belongs to its schema. */
    Model<Object> otherModel() {
        if (otherModel == null) {
            otherModel = kind == Kind.DOC ? model : models.get();
        }
        return otherModel;
    }

    void bulk(WriteModel<Object> item) {
        model.bulkWrite(List.of(item), options());
    }

    UpdateOptions updateOptions() {
        return new UpdateOptions().upsert(route.upserts());
    }

    ReplaceOptions replaceOptions() {
        return new ReplaceOptions().upsert(route.upserts());
    }

    static void requireMigrated(MigrationReport report) {
        if (report.failedCount() > 0) {
            throw new NotMigrated(report);
        }
    }

    /** A migration reports what other routes throw. */
    static final class NotMigrated extends RuntimeException {
        private final Set<String> paths;

        private NotMigrated(MigrationReport report) {
            super(report.failures().toString());
            paths = report.failures().get(0).errors().keySet();
        }
    }
}
