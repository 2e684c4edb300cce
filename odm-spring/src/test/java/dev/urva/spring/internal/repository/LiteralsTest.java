package dev.urva.spring.internal.repository;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationException;
import dev.urva.mongo.Odm;
import dev.urva.spring.Query;
import dev.urva.spring.SpringDataConventions;
import dev.urva.spring.Update;
import dev.urva.spring.UrvaRepository;
import dev.urva.test.NeedsRealServer;
import dev.urva.test.TestDatabase;
import dev.urva.test.UrvaExtension;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.data.domain.Sort;

/** No argument can become an operator, a pattern or another field. */
@ExtendWith(UrvaExtension.class)
class LiteralsTest {
    record Note(String id, String title, Object extra, List<Object> items, Map<String, String> labels, Instant at) {}

    interface Notes extends UrvaRepository<Note, String> {
        List<Note> findByExtra(Object extra);

        List<Note> findByTitle(Object title);

        List<Note> findByTitleContaining(String part);

        List<Note> findByTitleIgnoreCase(String title);

        @Query("{extra: ?0}")
        List<Note> withExtra(Object extra);

        @Query("{title: {$regex: '^?0'}}")
        List<Note> starting(String start);

        @Query("{title: /.*?0.*/i}")
        List<Note> holding(String part);

        @Query("{$expr: {$eq: ['$title', ?0]}}")
        List<Note> titled(String title);

        @Query("{'labels.?0': {$exists: true}}")
        List<Note> labelled(String label);

        @Query("{_id: ObjectId(?0), at: {$lt: {$date: ?1}}}")
        List<Note> typed(String id, Instant before);

        @Query("{id: ?0}")
        @Update("{$push: {items: ?1}}")
        long add(String id, Object item);

        @Query("{id: ?0}")
        @Update(pipeline = "{$set: {title: ?1}}")
        long retitle(String id, String title);
    }

    private static final Map<String, Object> ANY = Map.of("$ne", "nothing");
    private Notes notes;
    private Note plain;

    record Offer(String id, BigDecimal price) {}

    interface Offers extends UrvaRepository<Offer, String> {
        List<Offer> findByPriceLessThan(BigDecimal price);
    }

    @Test
    void anArgumentThatItsConverterRefusesIsACastError(TestDatabase test) {
        Odm odm = test.odmBuilder()
                .conventions(SpringDataConventions.builder().build())
                .converter(
                        BigDecimal.class,
                        Long.class,
                        amount -> amount.movePointRight(2).longValueExact(),
                        cents -> BigDecimal.valueOf(cents, 2))
                .build();
        assertThatThrownBy(() -> Repositories.of(odm, Offers.class).findByPriceLessThan(new BigDecimal("7.005")))
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("price");
    }

    @BeforeEach
    void store(TestDatabase test) {
        notes = Repositories.of(Repositories.odmOf(test), Notes.class);
        plain = notes.save(new Note(null, "plain", "secret", List.of(), Map.of("a", "1"), Instant.EPOCH));
    }

    @Test
    void aMapIsAValue() {
        assertThat(notes.findByExtra(ANY)).isEmpty();
        assertThatThrownBy(() -> notes.findByTitle(ANY)).isInstanceOf(ValidationException.class);
        assertThatThrownBy(() -> notes.withExtra(ANY))
                .isInstanceOf(StrictModeException.class)
                .hasMessageContaining("$ne");
        assertThatThrownBy(() -> notes.add(plain.id(), Map.of("$each", List.of(1, 2))))
                .isInstanceOf(StrictModeException.class);
        assertThat(notes.withExtra("secret")).containsExactly(plain);
    }

    @ParameterizedTest
    @ValueSource(strings = {".*", "\\E.*\\Q", "(", "a|p", "[a-z]+", "$1\\", "two\nlines", "nul\0", "# é 😀", "?0"})
    void textIsNoPattern(String text) {
        Note odd = notes.save(new Note(null, text, null, null, null, null));
        assertThat(List.of(
                        notes.findByTitleContaining(text),
                        notes.findByTitleIgnoreCase(text),
                        notes.starting(text),
                        notes.holding(text),
                        notes.titled(text)))
                .containsOnly(List.of(odd));
    }

    @Test
    void textIsNoPath() {
        assertThat(notes.titled("$title")).isEmpty();
        assertThat(notes.labelled("a")).containsExactly(plain);
        assertThatThrownBy(() -> notes.labelled("a.b")).isInstanceOf(StrictModeException.class);
        assertThatThrownBy(() -> notes.findAll(Sort.by("$natural"))).isInstanceOf(StrictModeException.class);
    }

    @Test
    @NeedsRealServer("updates by pipeline")
    void norInAPipeline() {
        notes.retitle(plain.id(), "$extra");
        assertThat(notes.findAll()).extracting(Note::title).containsExactly("$extra");
    }

    @Test
    void aTypeAroundAPlaceholderIsLeftToThePath() {
        assertThat(notes.typed(plain.id(), Instant.EPOCH.plusMillis(1))).containsExactly(plain);
        assertThat(notes.typed(plain.id(), Instant.EPOCH)).isEmpty();
    }
}
