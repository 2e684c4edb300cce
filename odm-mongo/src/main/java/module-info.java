import org.jspecify.annotations.NullMarked;

/** Models on MongoDB collections. */
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"})
@NullMarked
module dev.urva.mongo {
    requires transitive dev.urva.core;
    requires transitive org.mongodb.driver.core;
    requires transitive org.mongodb.driver.sync.client;
    requires org.slf4j;

    exports dev.urva.mongo;

    provides dev.urva.internal.scalar.ScalarProvider with
            dev.urva.mongo.internal.query.DriverScalars;
}
