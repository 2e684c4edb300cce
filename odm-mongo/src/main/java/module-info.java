import org.jspecify.annotations.NullMarked;

/** Models on MongoDB collections. */
@SuppressWarnings({"module", "requires-automatic", "requires-transitive-automatic"})
@NullMarked
module dev.urva.mongo {
    requires transitive dev.urva.core;
    requires transitive org.mongodb.driver.core;
    requires transitive org.mongodb.driver.sync.client;
    requires org.slf4j;

    exports dev.urva.mongo;
    exports dev.urva.mongo.internal.spi to
            dev.urva.spring;
    exports dev.urva.mongo.internal.session to
            dev.urva.spring;

    provides dev.urva.internal.scalar.ScalarProvider with
            dev.urva.mongo.internal.query.DriverScalars;
}
