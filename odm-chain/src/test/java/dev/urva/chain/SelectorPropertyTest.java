package dev.urva.chain;

import static dev.urva.chain.Chains.check;
import static dev.urva.chain.Chains.checkExact;
import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Provide;
import org.bson.Document;

class SelectorPropertyTest {
    private static final Document BODY =
            Document.parse("{a: {a: [1, {b: null}], '*': 'x', '': 2}, b: [[], ' y'], 'a.b': 3, '0': {}}");

    @Provide
    Arbitrary<String> fields() {
        return Arbitraries.of(
                        "a",
                        "b",
                        "0",
                        "1",
                        "2000000000",
                        "*",
                        "**",
                        "\\*",
                        ".",
                        ".",
                        ".",
                        "[",
                        "]",
                        "[0]",
                        "[*]",
                        "[\"a.b\"]",
                        "\"",
                        "\n")
                .list()
                .ofMaxSize(7)
                .map(parts -> String.join("", parts));
    }

    @net.jqwik.api.Property(seed = "1", tries = 5000)
    void anyFieldSelectsOrIsRefusedWithItsPosition(@ForAll("fields") String field) {
        Chain chain;
        try {
            chain = check(field).trim().isInt();
        } catch (IllegalArgumentException e) {
            assertThat(e).hasMessageContaining("malformed at position").hasMessageNotContaining("\n");
            return;
        }
        ChainResult result = Request.builder().body(BODY).build().validate(checkExact(chain));
        assertThat(Document.parse(result.toProblemJson())).containsEntry("status", 400);
        assertThat(result.matchedData(ChainResult.Matching.values())).isNotNull();
    }
}
