package dev.urva.integration.contract;

import static dev.urva.integration.contract.Route.Form.INSERT;
import static dev.urva.integration.contract.Route.Form.MIGRATE;
import static dev.urva.integration.contract.Route.Form.OPERATORS;
import static dev.urva.integration.contract.Route.Form.PIPELINE;
import static dev.urva.integration.contract.Route.Form.REPLACE;
import static dev.urva.integration.support.Values.get;
import static dev.urva.integration.support.Values.with;
import static dev.urva.mongo.Options.alreadyRewritten;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;

import dev.urva.annotation.RewrittenOnSave;
import dev.urva.error.StrictModeException;
import dev.urva.hook.Event;
import dev.urva.integration.support.Shape;
import jakarta.validation.constraints.Size;
import java.util.List;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** A password is stored as the hash that a save's hook makes of it, or not at all. */
class RewrittenPathsContractTest extends Concern {
    record Key(@RewrittenOnSave String secret, String label) {}

    record User(
            Integer id,
            Integer n,
            @RewrittenOnSave @Size(max = 5) String password,
            List<Key> keys,
            @RewrittenOnSave List<String> codes) {}

    static class MutableUser {
        Integer id;
        Integer n;

        @RewrittenOnSave
        @Size(max = 5)
        String password;

        List<Key> keys;

        @RewrittenOnSave
        List<String> codes;
    }

    private static final Shape USERS = Shape.of(
                    User.class,
                    MutableUser.class,
                    () -> numbered()
                            .path("n", int32())
                            .path("password", string().maxLength(5).rewrittenOnSave())
                            .path(
                                    "keys",
                                    array(subdocument(embedded()
                                            .path("secret", string().rewrittenOnSave())
                                            .path("label", string())
                                            .build())))
                            .path("codes", array(string()).rewrittenOnSave()))
            .pre(
                    Event.SAVE,
                    user -> "clear".equals(get(user, "password")) ? with(user, "password", "hash of clear") : user);

    private static final String STORED =
            "{_id: 1, n: 1, password: 'hash of old', keys: [{secret: 'hash of key'}], codes: ['hash of code']}";

    private static boolean skipsSaveHooks(Route route) {
        return route.is(OPERATORS, PIPELINE, REPLACE)
                || (route.is(INSERT) && (route.isBulkWrite() || route.method().startsWith("insertMany")));
    }

    private Rule withoutSaveHooks() {
        return on(USERS)
                .at(Rule.Level.DEFAULT, Rule.Level.CAST_ONLY)
                .except(route -> !skipsSaveHooks(route), "they run the hooks, or take no input");
    }

    private static void assertRefusedAt(Cell cell, String path) {
        cell.assertRefused()
                .isInstanceOf(StrictModeException.class)
                .hasMessageContainingAll("`" + path, "alreadyRewritten()")
                .hasMessageNotContaining("clear");
    }

    @TestFactory
    Stream<DynamicTest> aNewValueIsHashedOrRefused() {
        return on(USERS)
                .at(Rule.Level.DEFAULT)
                .except(route -> route.deletes() || route.is(MIGRATE), "they take no input")
                .holds(cell -> {
                    cell.given("{_id: 1, n: 1, password: 'hash of old'}").setting("{password: 'clear'}");
                    if (skipsSaveHooks(cell.route)) {
                        assertRefusedAt(cell, "password");
                    } else {
                        cell.write().assertWritten("{password: 'hash of clear'}");
                    }
                });
    }

    @TestFactory
    Stream<DynamicTest> soIsOneInsideAnotherValue() {
        return withoutSaveHooks()
                .holds(cell ->
                        assertRefusedAt(cell.given(STORED).setting("{keys: [{secret: 'clear'}]}"), "keys.0.secret"));
    }

    @TestFactory
    Stream<DynamicTest> byAnyOperator() {
        return withoutSaveHooks()
                .except(route -> !route.is(OPERATORS), "they have no operators")
                .holds(cell -> {
                    cell.given(STORED);
                    for (String[] each : new String[][] {
                        {"{$setOnInsert: {password: 'clear'}}", "password"},
                        {"{$max: {password: 'clear'}}", "password"},
                        {"{$push: {keys: {secret: 'clear'}}}", "keys"},
                        {"{$set: {'keys.$[].secret': 'clear'}}", "keys.$[].secret"},
                        {"{$addToSet: {codes: {$each: ['clear']}}}", "codes"},
                        {"{$set: {'codes.0': 'clear'}}", "codes.0"},
                        {"{$rename: {n: 'password'}}", "password"}
                    }) {
                        cell.operators = Document.parse(each[0]);
                        assertRefusedAt(cell, each[1]);
                    }
                });
    }

    @TestFactory
    Stream<DynamicTest> andOneThatAnUpsertTakesFromItsFilter() {
        return withoutSaveHooks()
                .except(
                        route -> !route.upserts() || route.is(REPLACE),
                        "they store nothing of their filter but ids and immutable values")
                .holds(cell -> assertRefusedAt(
                        cell.where("{_id: 1, password: 'clear'}").setting("{n: 2}"), "password"));
    }

    @TestFactory
    Stream<DynamicTest> aReadyHashIsStoredOnRequest() {
        return withoutSaveHooks()
                .holds(cell -> cell.given(STORED)
                        .setting("{password: 'hash of new'}")
                        .option(alreadyRewritten())
                        .write()
                        .assertWritten("{password: 'hash of new'}"));
    }

    @TestFactory
    Stream<DynamicTest> aWriteMayKeepTheStoredHashAndRemoveOthers() {
        return withoutSaveHooks()
                .except(Route::inserts, "nothing is stored yet")
                .holds(cell -> {
                    cell.given(STORED).setting("{n: 2, password: 'hash of old'}");
                    cell.operators =
                            Document.parse("{$set: {n: 2, 'keys.0.label': 'a'}, $pull: {codes: 'hash of code'}}");
                    cell.pipeline =
                            List.of(Document.parse("{$replaceWith: {$mergeObjects: ['$$ROOT', {n: 2, codes: []}]}}"));
                    cell.write().assertWritten("{n: 2, password: 'hash of old'}");
                });
    }
}
