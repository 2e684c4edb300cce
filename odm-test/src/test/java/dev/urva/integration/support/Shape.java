package dev.urva.integration.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.hook.Event;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.Schema;
import dev.urva.schema.SchemaOptions;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * One stored shape as a schema, a record and a mutable class, so that a test can be a contract over each {@link Kind}. It is
 * immutable: adding a hook or an option gives another shape. Make values with the model's {@code newDocument}, and read and
 * edit them with {@link Values}.
 */
public final class Shape {
    private final Supplier<Schema.Builder> schema;
    private final Supplier<ClassSchema.Builder<Object>> asRecord;
    private final Supplier<ClassSchema.Builder<Object>> asClass;

    private Shape(
            Supplier<Schema.Builder> schema,
            Supplier<ClassSchema.Builder<Object>> asRecord,
            Supplier<ClassSchema.Builder<Object>> asClass) {
        this.schema = schema;
        this.asRecord = asRecord;
        this.asClass = asClass;
    }

    public static Shape of(Class<?> recordType, Class<?> mutableType, Supplier<Schema.Builder> schema) {
        return new Shape(schema, () -> builderOf(recordType), () -> builderOf(mutableType));
    }

    @SuppressWarnings("unchecked") // A contract gives a model only the values that it made or loaded.
    private static ClassSchema.Builder<Object> builderOf(Class<?> type) {
        return (ClassSchema.Builder<Object>) ClassSchema.builder(type);
    }

    /** Makes a model. Its collection is the name in lower case, with an s. */
    @SuppressWarnings("unchecked") // As above.
    public Model<Object> model(Odm odm, Kind kind, String name) {
        Shape placed = options(builder -> builder.collection(name.toLowerCase(Locale.ROOT) + "s"));
        Model<?> model = switch (kind) {
            case DOC -> odm.model(name, placed.schema.get().build());
            case RECORD -> odm.model(placed.asRecord.get().build());
            case CLASS -> odm.model(placed.asClass.get().build());
        };
        return (Model<Object>) model;
    }

    public Shape forDoc(Consumer<Schema.Builder> more) {
        return new Shape(extended(schema, more), asRecord, asClass);
    }

    public Shape forTyped(Consumer<ClassSchema.Builder<Object>> more) {
        return new Shape(schema, extended(asRecord, more), extended(asClass, more));
    }

    private static <B> Supplier<B> extended(Supplier<B> base, Consumer<B> more) {
        return () -> {
            B builder = base.get();
            more.accept(builder);
            return builder;
        };
    }

    public Shape options(Consumer<SchemaOptions<?>> more) {
        return forDoc(more::accept).forTyped(more::accept);
    }

    /** The hook returns the value to go on with, as the edits of {@link Values} do. */
    public Shape pre(Event.Lifecycle event, UnaryOperator<Object> hook) {
        return forDoc(builder ->
                        builder.pre(event, doc -> assertThat(hook.apply(doc)).isSameAs(doc)))
                .forTyped(builder -> builder.pre(event, hook));
    }

    public <C> Shape pre(Event.Operation<C> event, Consumer<C> hook) {
        return forDoc(builder -> builder.pre(event, hook)).forTyped(builder -> builder.pre(event, hook));
    }

    public Shape post(Event.Lifecycle event, Consumer<Object> hook) {
        return forDoc(builder -> builder.post(event, hook)).forTyped(builder -> builder.post(event, hook));
    }

    public <C> Shape post(Event.Operation<C> event, Consumer<C> hook) {
        return forDoc(builder -> builder.post(event, hook)).forTyped(builder -> builder.post(event, hook));
    }

    public Shape onError(Event.Lifecycle event, BiConsumer<Object, RuntimeException> hook) {
        return forDoc(builder -> builder.onError(event, hook)).forTyped(builder -> builder.onError(event, hook));
    }
}
