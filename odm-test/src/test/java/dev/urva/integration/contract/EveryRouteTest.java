package dev.urva.integration.contract;

import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.mongo.Model;
import java.lang.reflect.Method;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A method that is added to {@link Model} fails here until it has a row in {@link Route}, or is listed as writing no document. */
class EveryRouteTest {
    private static final Set<String> WRITE_NO_DOCUMENT = Set.of(
            "aggregate(List, Class)",
            "audit()",
            "audit(LongConsumer)",
            "codec()",
            "collection()",
            "count(Bson)",
            "diffIndexes()",
            "discriminator(Class)",
            "discriminator(String)",
            "distinct(String, Class, Bson)",
            "estimatedCount()",
            "exists(Bson)",
            "explainUpdate(Bson, Bson)",
            "find(Bson)",
            "find(Bson, Class)",
            "findById(Object)",
            "findOne(Bson)",
            "init()",
            "matching(Map)",
            "name()",
            "newDocument(Map)",
            "page(Bson, int, String)",
            "populate(List, String)",
            "populate(Object, String)",
            "schema()",
            "syncIndexes()",
            "syncValidator()",
            "toJson(Object)",
            "toString()",
            "validate(Object)",
            "validateSync(Object)",
            "watch()",
            "withSession(ClientSession)");

    /** It is the row {@code migrate(UnaryOperator)} without an edit, and so cannot make the change that a cell asks for. */
    private static final String PLAIN_MIGRATION = "migrate()";

    @Test
    void eachPublicMethodHasARowOrWritesNoDocument() {
        Set<String> known = Stream.of(
                        Route.ALL.stream().map(Route::method), WRITE_NO_DOCUMENT.stream(), Stream.of(PLAIN_MIGRATION))
                .flatMap(names -> names)
                .collect(Collectors.toSet());
        assertThat(Stream.of(Model.class.getMethods())
                        .filter(method -> method.getDeclaringClass() != Object.class)
                        .map(EveryRouteTest::signature))
                .hasSameElementsAs(known);
    }

    private static String signature(Method method) {
        return Stream.of(method.getParameterTypes())
                .limit(method.getParameterCount() - (method.isVarArgs() ? 1 : 0))
                .map(Class::getSimpleName)
                .collect(Collectors.joining(", ", method.getName() + "(", ")"));
    }
}
