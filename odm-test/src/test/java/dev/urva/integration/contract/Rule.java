package dev.urva.integration.contract;

import static dev.urva.integration.contract.Route.Form.PIPELINE;
import static dev.urva.integration.contract.Route.Form.REPLACE;
import static dev.urva.mongo.Options.castOnly;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.runValidators;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.mongodb.WriteConcern;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.mongo.Option;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.DynamicTest;

/**
 * Something that every write must keep. It is asserted on each route, for each kind of value and each level of checking, unless an
 * exception gives the reason why it does not apply. So a new route is held to every rule from its first day.
 */
final class Rule {
    enum Level {
        /** No setting at all. */
        DEFAULT(null),
        CAST_ONLY(castOnly()),
        RUN_VALIDATORS(runValidators()),
        ENFORCE_SCHEMA(enforceSchema());

        @SuppressWarnings("ImmutableEnumChecker") // Options are immutable.
        private final Option.Checking option;

        Level(Option.Checking option) {
            this.option = option;
        }
    }

    /** The time of every write, in epoch milliseconds. */
    static final long NOW = 2;

    private static final Clock CLOCK = Clock.fixed(Instant.ofEpochMilli(NOW), ZoneOffset.UTC);

    private final MongoClient client;
    private final MongoDatabase database;
    private final MongoCollection<Document> things;
    private final Shape shape;
    private final List<Route> routes = new ArrayList<>(Route.ALL);
    private final List<Kind> kinds = new ArrayList<>(List.of(Kind.values()));

    /** The middle level takes the same way to the server as the lowest, so only a rule about validators asks for it. */
    private List<Level> levels = List.of(Level.CAST_ONLY, Level.ENFORCE_SCHEMA);

    private UnaryOperator<Model<Object>> narrowing = UnaryOperator.identity();
    private boolean isRealServer;

    Rule(MongoClient client, MongoCollection<Document> things, Shape shape) {
        this.client = client;
        // Waiting for the journal in each of some thousand cells would take minutes.
        this.database =
                client.getDatabase(things.getNamespace().getDatabaseName()).withWriteConcern(WriteConcern.W1);
        this.things = things.withWriteConcern(WriteConcern.W1);
        this.shape = shape;
    }

    /** Marks the cells of some routes as not applicable. */
    Rule except(Predicate<Route> which, String reason) {
        assertThat(routes.removeIf(which))
                .as("some route is left for the exception: " + reason)
                .isTrue();
        return this;
    }

    /** Marks the cells of a kind as not applicable. */
    Rule except(Kind kind, String reason) {
        assertThat(kinds.remove(kind))
                .as("the kind is left for the exception: " + reason)
                .isTrue();
        return this;
    }

    Rule at(Level... only) {
        levels = List.of(only);
        return this;
    }

    Rule narrowedTo(String subtype) {
        narrowing = model -> model.discriminator(subtype);
        return this;
    }

    /** Makes a test of each cell, which starts with a new model and an empty collection. */
    Stream<DynamicTest> holds(Consumer<Cell> assertion) {
        assertThat(routes).isNotEmpty();
        List<DynamicTest> tests = new ArrayList<>();
        for (Route route : routes) {
            for (Kind kind : kinds) {
                for (Level level : levels) {
                    String name = route + " | " + kind + " | " + level;
                    tests.add(DynamicTest.dynamicTest(name, () -> run(name, route, kind, level, assertion)));
                }
            }
        }
        return tests.stream();
    }

    /** The embedded server has no sessions. A description is kept, since a lost connection wipes it. */
    private boolean isRealServer() {
        isRealServer |= client.getClusterDescription().getLogicalSessionTimeoutMinutes() != null;
        return isRealServer;
    }

    private Model<Object> model(Kind kind, Level level) {
        Odm.Builder builder = Odm.builder(database).client(client).clock(CLOCK);
        return narrowing.apply(shape.model(
                (level == Level.DEFAULT ? builder : builder.checking(level.option)).build(), kind, "Thing"));
    }

    /** Maven's reports number dynamic tests, so the message names the cell. */
    private void run(String name, Route route, Kind kind, Level level, Consumer<Cell> assertion) {
        things.deleteMany(new Document());
        assumeTrue(
                isRealServer() || !route.is(PIPELINE, REPLACE),
                "Needs a real MongoDB server: pipeline updates, which most replacements are");
        try {
            assertion.accept(new Cell(route, kind, level, () -> model(kind, level), things));
        } catch (AssertionError | RuntimeException e) {
            throw new AssertionError(name + ": " + e, e);
        }
    }
}
