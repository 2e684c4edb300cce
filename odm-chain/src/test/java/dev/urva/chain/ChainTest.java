package dev.urva.chain;

import static dev.urva.chain.Chains.body;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.error.LimitExceededException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChainTest {
    private static ChainResult run(String json, RequestCheck... checks) {
        return Request.builder().body(Document.parse(json)).build().validate(checks);
    }

    @Test
    void aChainIsMutableButCanBeCopiedAndFrozen() {
        Chain base = body("email").isEmail();
        Chain frozen = base.frozen();
        Chain signUp = frozen.copy().custom((value, field) -> false);
        assertThat(base.isLength(99, 100)).isSameAs(base);
        assertThat(Stream.of(base, frozen, signUp)
                        .map(chain -> run("{email: 'a@example.org'}", chain).isValid()))
                .containsExactly(false, true, false);
        assertThatIllegalStateException().isThrownBy(frozen::trim).withMessageContaining("copy()");
    }

    @ParameterizedTest
    @ValueSource(strings = {"[]", "[4, 7]", "{$ne: null}"})
    void singleRefusesArraysAndObjects(String value) {
        for (Chain chain : List.of(
                body("v").single().isInt(),
                body("v").trim().isLength(1, 20).single(),
                body("v").single())) {
            assertThat(run("{v: " + value + "}", chain).errors()).hasSize(1);
        }
        assertThat(run("{v: 4}", body("v").single().isInt()).isValid()).isTrue();
    }

    @Test
    void aKeyCannotPoseAsAnotherPath() {
        Map<String, Object> data = run(
                        "{plan: 'free', '[\"plan\"]': 'gold', 'a.b': 1, '9999999': 2}",
                        body("plan").isIn(List.of("free")),
                        body("*").trim())
                .matchedData();
        assertThat(data).isEqualTo(Map.of("plan", "free", "[\"plan\"]", "gold", "a.b", "1", "9999999", "2"));
    }

    @Test
    void strictDataHasOnlyDeclaredLeaves() {
        ChainResult result = run(
                "{ship: {zip: '1', free: true}, meta: {a: 1}, items: [{id: 1, price: 0}]}",
                body("ship", "meta").isObject(),
                body("ship.zip").isInt(),
                body("items.*.id").toInt(),
                body("items").isArray());
        assertThat(result.matchedData().get("ship")).isEqualTo(Map.of("zip", "1", "free", true));
        Map<String, Object> strict = result.into(data -> data);
        assertThat(strict).isEqualTo(Document.parse("{ship: {zip: '1'}, meta: {a: 1}, items: [{id: 1}]}"));
        assertThatIllegalStateException()
                .isThrownBy(() -> run("{}", body("v").exists()).into(data -> data));
    }

    @Test
    void aCheckThatNeverAnswersFailsAndIsCancelled() {
        List<CompletableFuture<Object>> started = new ArrayList<>();
        BiFunction<Object, FieldContext, CompletionStage<?>> never = (value, field) -> {
            started.add(new CompletableFuture<>());
            return started.get(started.size() - 1);
        };
        for (Chain chain : List.of(
                body("v").customAsync(never),
                body("v").not().customAsync(never),
                body("v").whenAsync(never))) {
            assertThat(run("{v: 1}", chain.asyncTimeLimit(Duration.ofMillis(5))).isValid())
                    .isFalse();
        }
        assertThat(started).hasSize(3).allMatch(CompletableFuture::isCancelled);
    }

    @Test
    void errorsAreCappedAndCounted() {
        ChainResult result = Request.builder()
                .body(Map.of("v", Collections.nCopies(100_000, "x")))
                .build()
                .validate(body("v.*").isInt());
        assertThat(List.of((long) result.errors().size(), result.omitted())).containsExactly(1000L, 99_000L);
        assertThat(result.matchedData()).isEmpty();
    }

    @Test
    void aCyclicBodyIsRefused() {
        Map<String, Object> cyclic = new HashMap<>();
        cyclic.put("self", cyclic);
        assertThatThrownBy(() -> Request.builder().body(cyclic).build()).isInstanceOf(LimitExceededException.class);
    }

    @Test
    void oneChainServesManyThreads() {
        Chain chain = body("v").trim().toInt().frozen();
        assertThat(IntStream.range(0, 5000)
                        .parallel()
                        .allMatch(i ->
                                run("{v: ' " + i + "'}", chain).matchedData().equals(Map.of("v", i))))
                .isTrue();
    }
}
