package dev.urva.test;

import static dev.urva.schema.Types.number;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.MongoDatabase;
import dev.urva.error.ValidationResult;
import dev.urva.mongo.Odm;
import dev.urva.schema.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(UrvaExtension.class)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class UrvaExtensionTest {
    private static final List<String> NAMES = new ArrayList<>();

    @RepeatedTest(2)
    @org.junit.jupiter.api.Order(1)
    void eachTestHasAnEmptyDatabaseOfItsOwn(MongoDatabase database, Odm odm, TestDatabase test) {
        assertThat(odm.database()).isSameAs(database);
        assertThat(test.client().listDatabaseNames())
                .doesNotContain(database.getName())
                .noneMatch(NAMES::contains);
        database.getCollection("things").insertOne(new Document());
        NAMES.add(database.getName());
    }

    @Test
    void assertionsFailWhereTheyShould() {
        Schema schema = Schema.builder().path("n", number().min(1)).build();
        ValidationResult invalid = schema.newDocument(Map.of("n", 0)).validateSync();
        ValidationAssertions errors = assertInvalid(invalid).onlyAt("n").hasKind("n", "min");
        Stream.<Runnable>of(
                        () -> errors.onlyAt("n", "m"),
                        () -> errors.hasKind("n", "max"),
                        () -> errors.hasMessage("n", "x"),
                        () -> errors.hasCastError("n"),
                        () -> errors.errorAt("m"),
                        () -> ValidationAssertions.assertValid(invalid),
                        () -> assertInvalid(() -> {}),
                        () -> assertInvalid(schema.newDocument(Map.of()).validateSync()))
                .forEach(wrong -> assertThatThrownBy(wrong::run).isInstanceOf(AssertionError.class));
    }
}
