package dev.urva.conformance;

import static com.mongodb.client.model.Sorts.ascending;
import static dev.urva.mongo.Fields.asStored;
import static dev.urva.mongo.Options.arrayFilters;
import static dev.urva.mongo.Options.projection;
import static dev.urva.mongo.Options.returnUpdated;
import static dev.urva.mongo.Options.runValidators;
import static dev.urva.mongo.Options.sort;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.mongo.Options.validateModifiedOnly;
import static dev.urva.mongo.Options.withoutValidation;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.mongodb.client.MongoCollection;
import dev.urva.document.Doc;
import dev.urva.error.DocumentNotFoundException;
import dev.urva.error.FieldError;
import dev.urva.error.StrictModeException;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.ValidationException;
import dev.urva.error.VersionConflictException;
import dev.urva.mongo.BatchException;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.mongo.Option;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.bson.Document;
import org.bson.conversions.Bson;

/** Runs the steps of one recorded case, and checks each outcome. */
final class CaseRun {
    private static final Map<String, Class<?>> ERRORS = Map.of(
            "ValidationError",
            ValidationException.class,
            "StrictModeError",
            StrictModeException.class,
            "DuplicateKey",
            UniqueViolationException.class,
            "VersionError",
            VersionConflictException.class,
            "DocumentNotFoundError",
            DocumentNotFoundException.class,
            "HookError",
            CaseSchemas.HookError.class);

    private final Document recorded;
    private final CaseSchemas schemas = new CaseSchemas();
    private final Map<String, Doc> docs = new HashMap<>();
    private final Model<Doc> model;
    private final MongoCollection<Document> plain;

    CaseRun(Odm odm, Document recorded) {
        this.recorded = recorded;
        model = odm.model("Case", schemas.schema(recorded.get("schema", Document.class)));
        plain = odm.database().getCollection("cases").withCodecRegistry(CaseValues.CODECS);
    }

    void run() {
        List<Document> steps = recorded.getList("steps", Document.class);
        try {
            recorded.getList("stored", Document.class, List.of()).forEach(plain::insertOne);
            for (int i = 0; i < steps.size(); i++) {
                check(recorded.get("id") + " step " + i + " (" + steps.get(i).get("op") + ")", steps.get(i));
            }
        } finally {
            plain.deleteMany(new Document());
            if (steps.stream().anyMatch(step -> step.get("op").equals("init"))) {
                plain.drop();
            }
        }
    }

    private void check(String label, Document step) {
        Document expect = step.get("expect", new Document());
        schemas.trace.clear();
        AtomicReference<Object> value = new AtomicReference<>();
        Throwable thrown = catchThrowable(() -> value.set(perform(step)));
        Throwable error = thrown instanceof BatchException batch ? batch.getCause() : thrown;
        if (!expect.containsKey("error")) {
            assertThat(error).as(label).isNull();
        } else {
            assertThat(error).as(label).isInstanceOf(ERRORS.get(expect.getString("error")));
        }
        if (expect.containsKey("message")) {
            assertThat(error).as(label).hasMessage(expect.getString("message"));
        }
        if (expect.containsKey("errors")) {
            checkErrors(label, expect.get("errors", Document.class), ((ValidationException) error).errors());
        }
        if (expect.containsKey("trace")) {
            assertThat(schemas.trace).as(label).isEqualTo(expect.get("trace"));
        }
        if (expect.containsKey("value")) {
            assertThat(CaseValues.matches(expect.get("value"), value.get()))
                    .as("%s: expected %s, got %s", label, expect.get("value"), value.get())
                    .isTrue();
        }
    }

    private static void checkErrors(String label, Document expected, Map<String, FieldError> errors) {
        assertThat(errors.keySet()).as(label).isEqualTo(expected.keySet());
        errors.forEach((path, error) -> {
            Map<String, String> actual = Map.of(
                    "name",
                    error.getClass().getSimpleName(),
                    "kind",
                    error.kind(),
                    "message",
                    error.message(),
                    "reason",
                    error.reason() == null ? "" : error.reason().getMessage());
            expected.get(path, Document.class)
                    .forEach((field, wanted) -> assertThat(actual.get(field))
                            .as("%s: %s of %s", label, field, path)
                            .isEqualTo(wanted));
        });
    }

    private Object perform(Document step) {
        String name = step.get("doc", "doc");
        Doc doc = docs.get(name);
        String path = step.getString("path");
        Document given = step.get("filter", new Document());
        // Mongoose sends a filter's unknown path as it is, which Urva does only on request.
        Bson filter = recorded.get("id").equals("filter/019") ? asStored(given) : given;
        Document update = step.get("update", Document.class);
        return switch (step.getString("op")) {
            case "new" -> docs.put(name, model.newDocument(step.get("input", Document.class)));
            case "load" ->
                docs.put(
                        name,
                        (step.containsKey("projection")
                                        ? model.findOne(filter, projection(step.get("projection", Document.class)))
                                        : model.findOne(filter))
                                .orElseThrow());
            case "set" -> doc.set(path, step.get("value"));
            case "push" -> doc.push(path, step.get("value"));
            case "unset" -> doc.unset(path);
            case "invalidate" -> doc.invalidate(path, step.getString("message"));
            case "validate" -> done(doc::validate);
            case "validateSync" -> done(doc.validateSync()::throwIfInvalid);
            case "save" -> model.save(doc, options(step).toArray(Option.Save[]::new));
            case "read" -> doc.toMap();
            case "init" -> done(model::init);
            case "create" -> model.create(step.get("input", Document.class));
            case "insertMany" ->
                model.insertMany(step.getList("input", Document.class).stream()
                        .map(model::newDocument)
                        .toList());
            case "deleteOne" -> model.deleteOne(filter);
            case "updateOne" -> model.updateOne(filter, update, options(step).toArray(Option.Update[]::new));
            case "updateMany" -> model.updateMany(filter, update, options(step).toArray(Option.Update[]::new));
            case "findOneAndUpdate" ->
                model.findOneAndUpdate(filter, update, options(step).toArray(Option.FindAndUpdate[]::new))
                        .map(Doc::toMap)
                        .orElse(null);
            case "find" ->
                model.find(filter, sort(ascending("_id"))).map(Doc::toMap).toList();
            case "stored" ->
                plain.find()
                        .sort(ascending("_id"))
                        .map(stored -> CaseValues.withoutEmptyNested(recorded.get("schema", Document.class), stored))
                        .into(new ArrayList<>());
            default -> throw new AssertionError("Unknown step " + step);
        };
    }

    private static Object done(Runnable step) {
        step.run();
        return "done";
    }

    private static Stream<Option> options(Document step) {
        Document options = step.get("options", new Document());
        return options.keySet().stream()
                .<Option>map(name -> switch (name) {
                    case "runValidators" -> options.getBoolean(name) ? runValidators() : null;
                    case "upsert" -> options.getBoolean(name) ? upsert() : null;
                    case "validateBeforeSave" -> options.getBoolean(name) ? null : withoutValidation();
                    case "validateModifiedOnly" -> options.getBoolean(name) ? validateModifiedOnly() : null;
                    case "returnDocument" -> options.get(name).equals("after") ? returnUpdated() : null;
                    case "arrayFilters" ->
                        arrayFilters(options.getList(name, Document.class).toArray(Document[]::new));
                    default -> throw new AssertionError("Unknown option " + name);
                })
                .filter(Objects::nonNull);
    }
}
