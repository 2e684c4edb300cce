import org.jspecify.annotations.NullMarked;

/** Schemas, casting, documents, validation, middleware and class mapping, without I/O. */
@SuppressWarnings({"module", "requires-automatic", "requires-transitive-automatic"})
@NullMarked
module dev.urva.core {
    requires transitive jakarta.validation;
    requires transitive org.jspecify;
    requires transitive org.mongodb.bson;
    requires static java.sql;
    requires static org.hibernate.validator;

    uses dev.urva.internal.scalar.ScalarProvider;
    uses jakarta.validation.ConstraintValidator;
    uses jakarta.validation.valueextraction.ValueExtractor;

    opens dev.urva.internal.jakarta to
            org.hibernate.validator;

    exports dev.urva.annotation;
    exports dev.urva.document;
    exports dev.urva.error;
    exports dev.urva.hook;
    exports dev.urva.schema;
    exports dev.urva.internal.change to
            dev.urva.mongo;
    exports dev.urva.internal.cast to
            dev.urva.mongo;
    exports dev.urva.internal.codec to
            dev.urva.mongo;
    exports dev.urva.internal.lifecycle to
            dev.urva.mongo;
    exports dev.urva.internal.patch to
            dev.urva.mongo;
    exports dev.urva.internal.hook to
            dev.urva.mongo;
    exports dev.urva.internal.path to
            dev.urva.mongo;
    exports dev.urva.internal.plan to
            dev.urva.mongo,
            dev.urva.spring;
    exports dev.urva.internal.track to
            dev.urva.mongo;
    exports dev.urva.internal.validate to
            dev.urva.mongo;
    exports dev.urva.internal.walk to
            dev.urva.mongo;
    exports dev.urva.internal.mapping to
            dev.urva.mongo,
            dev.urva.spring;
    exports dev.urva.internal.reflect to
            dev.urva.mongo,
            dev.urva.spring;
    exports dev.urva.internal.rule to
            dev.urva.mongo;
    exports dev.urva.internal.scalar to
            dev.urva.mongo,
            dev.urva.spring,
            dev.urva.chain;
    exports dev.urva.internal.text to
            dev.urva.mongo,
            dev.urva.spring,
            dev.urva.chain;
}
