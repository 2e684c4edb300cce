package dev.urva.mongo.internal.store;

import com.mongodb.client.MongoDatabase;
import dev.urva.mongo.internal.query.Aggregation;
import dev.urva.mongo.internal.query.ClassSettings;
import dev.urva.mongo.internal.session.ServerCapabilities;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Settings;
import java.time.Clock;
import org.jspecify.annotations.Nullable;

/**
 * What all models of one ODM share.
 *
 * @param level the level of checking for all models; null leaves each at the default of its kind
 */
public record Backend(
        MongoDatabase database,
        ServerCapabilities server,
        Transactions transactions,

        Clock clock,
        Settings.@Nullable Level level,
        boolean autoIndex,
        ClassSettings classes,
        KnownModels<?> models) {
    public Aggregation aggregation() {
        return new Aggregation(database.getName(), models::plansOn);
    }
}
