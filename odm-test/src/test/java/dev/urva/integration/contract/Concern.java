package dev.urva.integration.contract;

import com.mongodb.WriteConcern;
import com.mongodb.client.MongoDatabase;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Odm;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import org.junit.jupiter.api.Tag;

/** A column of the contract. Each of its test factories is one {@link Rule}. */
@Tag(Deployment.MATRIX)
abstract class Concern extends DatabaseTest {
    /** The time of every write, in epoch milliseconds. */
    static final long NOW = 2;

    Rule on(Shape shape) {
        Clock clock = Clock.fixed(Instant.ofEpochMilli(NOW), ZoneOffset.UTC);
        // Waiting for the journal in each of some thousand cells would take minutes.
        MongoDatabase database = odm.database().withWriteConcern(WriteConcern.W1);
        return new Rule(() -> Odm.builder(database).client(client).clock(clock), things, shape);
    }
}
