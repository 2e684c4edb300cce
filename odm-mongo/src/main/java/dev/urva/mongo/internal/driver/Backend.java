package dev.urva.mongo.internal.driver;

import com.mongodb.client.MongoDatabase;
import java.time.Clock;
import java.util.function.Function;

/**
 * What all models of one ODM share.
 *
 * @param level the level of checking for writes that name none
 * @param referred finds the store of the model that a reference names
 */
public record Backend(
        MongoDatabase database,
        Transactions transactions,
        Clock clock,
        Settings.Level level,
        boolean autoIndex,
        Function<Object, Store<?>> referred) {}
