package dev.urva.integration.contract;

import static dev.urva.integration.contract.Route.Form.DELETE;
import static dev.urva.integration.contract.Route.Form.DELETE_VALUE;
import static dev.urva.integration.contract.Route.Form.INSERT;
import static dev.urva.integration.contract.Route.Form.MIGRATE;
import static dev.urva.integration.contract.Route.Form.MODIFY;
import static dev.urva.integration.contract.Route.Form.OPERATORS;
import static dev.urva.integration.contract.Route.Form.PIPELINE;
import static dev.urva.integration.contract.Route.Form.REPLACE;
import static dev.urva.integration.contract.Route.Form.SAVE;
import static dev.urva.mongo.Options.multi;

import com.mongodb.client.model.DeleteManyModel;
import com.mongodb.client.model.DeleteOneModel;
import com.mongodb.client.model.InsertOneModel;
import com.mongodb.client.model.ReplaceOneModel;
import com.mongodb.client.model.UpdateManyModel;
import com.mongodb.client.model.UpdateOneModel;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * A row of the contract: one way in which a model writes. Every concern in this package runs over every row.
 *
 * @param name the method of {@link Model} with its parameters other than options, and then what tells it from other rows
 */
record Route(Form form, String name, boolean upserts, Consumer<Cell> call) {
    /** What the caller hands over. */
    enum Form {
        /** A new value. */
        INSERT,
        /** A value that was loaded and edited. */
        SAVE,
        /** An id and an edit. */
        MODIFY,
        OPERATORS,
        PIPELINE,
        REPLACE,
        /** A filter. */
        DELETE,
        /** A value that was loaded. */
        DELETE_VALUE,
        MIGRATE
    }

    private static final List<Route> ROWS = List.of(
            row(INSERT, "save(Object) new", c -> c.model.save(c.value(), c.options())),
            row(INSERT, "insert(Object)", c -> c.model.insert(c.value(), c.options())),
            row(INSERT, "create(Map)", c -> c.model.create(c.input(), c.options())),
            row(INSERT, "insertMany(List)", c -> c.model.insertMany(List.of(c.value()), c.options())),
            row(INSERT, "saveAll(List) new", c -> c.model.saveAll(List.of(c.value()), c.options())),
            row(INSERT, "bulkWrite(List) insert", c -> c.bulk(new InsertOneModel<>(c.value()))),
            row(SAVE, "save(Object) loaded", c -> c.model.save(c.value(), c.options())),
            row(SAVE, "save(Object) loaded elsewhere", c -> c.otherModel().save(c.value(), c.options())),
            row(SAVE, "saveAll(List) loaded", c -> c.model.saveAll(List.of(c.value()), c.options())),
            row(MODIFY, "modify(Object, UnaryOperator)", c -> c.model.modify(c.id, c::edit, c.options())),
            row(MODIFY, "patch(Object, Map)", c -> c.model.patch(c.id, c.changes, c.options())),
            row(OPERATORS, "update(Bson, Bson)", c -> c.model.update(c.filter, c.operators, c.options())),
            row(
                    OPERATORS,
                    "update(Bson, Bson) multi",
                    c -> c.model.update(c.filter, c.operators, c.option(multi()).options())),
            row(OPERATORS, "updateOne(Bson, Bson)", c -> c.model.updateOne(c.filter, c.operators, c.options())),
            row(OPERATORS, "updateMany(Bson, Bson)", c -> c.model.updateMany(c.filter, c.operators, c.options())),
            row(
                    OPERATORS,
                    "findOneAndUpdate(Bson, Bson)",
                    c -> c.model.findOneAndUpdate(c.filter, c.operators, c.options())),
            row(
                    OPERATORS,
                    "bulkWrite(List) update one",
                    c -> c.bulk(new UpdateOneModel<>(c.filter, c.operators, c.updateOptions()))),
            row(
                    OPERATORS,
                    "bulkWrite(List) update many",
                    c -> c.bulk(new UpdateManyModel<>(c.filter, c.operators, c.updateOptions()))),
            row(PIPELINE, "updateOne(Bson, List)", c -> c.model.updateOne(c.filter, c.pipeline, c.options())),
            row(PIPELINE, "updateMany(Bson, List)", c -> c.model.updateMany(c.filter, c.pipeline, c.options())),
            row(
                    PIPELINE,
                    "findOneAndUpdate(Bson, List)",
                    c -> c.model.findOneAndUpdate(c.filter, c.pipeline, c.options())),
            row(
                    PIPELINE,
                    "bulkWrite(List) pipeline one",
                    c -> c.bulk(new UpdateOneModel<>(c.filter, c.pipeline, c.updateOptions()))),
            row(
                    PIPELINE,
                    "bulkWrite(List) pipeline many",
                    c -> c.bulk(new UpdateManyModel<>(c.filter, c.pipeline, c.updateOptions()))),
            row(REPLACE, "replaceOne(Bson, Object)", c -> c.model.replaceOne(c.filter, c.value(), c.options())),
            row(
                    REPLACE,
                    "findOneAndReplace(Bson, Object)",
                    c -> c.model.findOneAndReplace(c.filter, c.value(), c.options())),
            row(
                    REPLACE,
                    "bulkWrite(List) replace",
                    c -> c.bulk(new ReplaceOneModel<>(c.filter, c.value(), c.replaceOptions()))),
            row(DELETE, "deleteOne(Bson)", c -> c.model.deleteOne(c.filter, c.options())),
            row(DELETE, "deleteMany(Bson)", c -> c.model.deleteMany(c.filter, c.options())),
            row(DELETE, "findOneAndDelete(Bson)", c -> c.model.findOneAndDelete(c.filter, c.options())),
            row(DELETE, "bulkWrite(List) delete one", c -> c.bulk(new DeleteOneModel<>(c.filter))),
            row(DELETE, "bulkWrite(List) delete many", c -> c.bulk(new DeleteManyModel<>(c.filter))),
            row(DELETE_VALUE, "delete(Object)", c -> c.model.delete(c.loaded(), c.options())),
            row(
                    DELETE_VALUE,
                    "delete(Object) loaded elsewhere",
                    c -> c.otherModel().delete(c.loaded(), c.options())),
            row(
                    MIGRATE,
                    "migrate(UnaryOperator)",
                    c -> Cell.requireMigrated(c.model.migrate(c::migrated, c.options()))));

    /** The rows, and once more as an upsert each that can be one. */
    static final List<Route> ALL = Stream.concat(
                    ROWS.stream(),
                    ROWS.stream()
                            .filter(row -> row.is(OPERATORS, PIPELINE, REPLACE))
                            .map(row -> new Route(row.form, row.name + " as upsert", true, row.call)))
            .toList();

    private static Route row(Form form, String name, Consumer<Cell> call) {
        return new Route(form, name, false, call);
    }

    boolean is(Form... forms) {
        return List.of(forms).contains(form);
    }

    String method() {
        return name.substring(0, name.indexOf(')') + 1);
    }

    boolean isBulkWrite() {
        return name.startsWith("bulkWrite");
    }

    /** Whether it makes the document, and so starts without one. */
    boolean inserts() {
        return form == INSERT || upserts;
    }

    boolean deletes() {
        return is(DELETE, DELETE_VALUE);
    }

    /** Whether the caller holds the value that is written. */
    boolean takesValue() {
        return is(INSERT, SAVE, REPLACE) && !name.startsWith("create");
    }

    @Override
    public String toString() {
        return name;
    }
}
