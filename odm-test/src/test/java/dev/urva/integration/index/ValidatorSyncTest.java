package dev.urva.integration.index;

import static com.mongodb.client.model.Filters.eq;
import static dev.urva.mongo.Options.replaceValidator;
import static dev.urva.mongo.Options.validationAction;
import static dev.urva.mongo.Options.validationLevel;
import static dev.urva.schema.Types.int32;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.mongodb.client.model.ValidationAction;
import com.mongodb.client.model.ValidationLevel;
import dev.urva.document.Doc;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.mongo.Model;
import dev.urva.test.NeedsRealServer;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@NeedsRealServer("validators")
class ValidatorSyncTest extends DatabaseTest {
    private Model<Doc> atLeast(int least) {
        return model(numbered().path("n", int32().min(least)));
    }

    private Document options() {
        return odm.database()
                .listCollections()
                .filter(eq("name", "things"))
                .first()
                .get("options", Document.class);
    }

    private void assertRefused(int n) {
        assertThatThrownBy(() -> store("{n: " + n + ", _id: 1}")).hasMessageContaining("failed validation");
    }

    @Test
    void callsAtTheSameTimeCreateTheCollection() throws InterruptedException {
        Model<Doc> model = atLeast(0);
        ExecutorService threads = Executors.newFixedThreadPool(8);
        for (int round = 0; round < 5; round++) {
            things.drop();
            Callable<Throwable> sync = () -> catchThrowable(model::syncValidator);
            assertThat(threads.invokeAll(Collections.nCopies(8, sync)))
                    .extracting(Future::get)
                    .containsOnlyNulls();
            assertRefused(-1);
        }
        threads.shutdown();
    }

    @Test
    void theLevelAndActionStayUnlessTold() {
        atLeast(0).syncValidator(validationLevel(ValidationLevel.MODERATE), validationAction(ValidationAction.WARN));
        atLeast(5).syncValidator();
        assertThat(options()).containsEntry("validationLevel", "moderate").containsEntry("validationAction", "warn");
        atLeast(5).syncValidator(validationAction(ValidationAction.ERROR));
        assertThat(options()).containsEntry("validationLevel", "moderate");
        assertRefused(4);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{n: {$gt: 9}}",
                "{$jsonSchema: {bsonType: 'object', properties: {n: {bsonType: 'int', minimum: 9}}}}"
            })
    void someoneElsesValidatorIsReplacedOnlyOnRequest(String validator) {
        odm.database().runCommand(json("{create: 'things', validator: " + validator + "}"));
        assertThatIllegalStateException()
                .isThrownBy(atLeast(0)::syncValidator)
                .withMessageContaining("replaceValidator()");
        assertRefused(4);
        atLeast(0).syncValidator(replaceValidator());
        assertRefused(-1);
        store("{_id: 1, n: 4}");
    }

    @Test
    void anEditByHandMakesItSomeoneElses() {
        atLeast(0).syncValidator();
        Document edited = options().get("validator", Document.class);
        edited.get("$jsonSchema", Document.class).put("maxProperties", 9);
        odm.database().runCommand(new Document("collMod", "things").append("validator", edited));
        assertThatIllegalStateException().isThrownBy(atLeast(1)::syncValidator);
    }

    @Test
    void aValidatorOfFormat1IsOurs() {
        Document unmarked =
                new Document("$jsonSchema", atLeast(0).schema().toJsonSchema().document());
        odm.database().runCommand(new Document("create", "things").append("validator", unmarked));
        atLeast(5).syncValidator();
        assertRefused(4);
    }
}
