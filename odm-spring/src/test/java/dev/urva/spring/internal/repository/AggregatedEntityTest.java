package dev.urva.spring.internal.repository;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.spring.UrvaRepository;
import dev.urva.test.TestDatabase;
import dev.urva.test.UrvaExtension;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.data.mongodb.repository.Aggregation;

/** An entity that a repository's aggregation gave in part never erases the rest. */
@ExtendWith(UrvaExtension.class)
class AggregatedEntityTest {
    record Show(String id, String title, List<String> seats) {}

    static class Hall {
        String id = "a";
        String title;
        List<String> seats = List.of("x", "y");
    }

    interface Shows extends UrvaRepository<Show, String> {
        @Aggregation("{$project: {seats: 0}}")
        List<Show> withoutSeats();
    }

    interface Halls extends UrvaRepository<Hall, String> {
        @Aggregation("{$project: {title: 1}}")
        List<Hall> withoutSeats();

        @Aggregation("{$project: {title: 1, seats: {$slice: ['$seats', 1]}}}")
        List<Hall> withFirstSeat();
    }

    @Test
    void aRecordIsRefused(TestDatabase test) {
        Shows shows = Repositories.of(Repositories.odmOf(test), Shows.class);
        Show whole = shows.save(new Show("a", "t", List.of("x", "y")));
        Show part = shows.withoutSeats().get(0);
        assertThatThrownBy(() -> shows.save(new Show(part.id(), "u", part.seats())))
                .hasMessageContaining("load it whole");
        assertThat(shows.findAll()).containsExactly(whole);
    }

    @Test
    void anObjectSavesItsEditsUnlessItHoldsAPartOfAField(TestDatabase test) {
        Halls halls = Repositories.of(Repositories.odmOf(test), Halls.class);
        Hall whole = new Hall();
        whole.seats = List.of("p", "q");
        halls.save(whole);
        Hall part = halls.withoutSeats().get(0);
        part.title = "u";
        halls.save(part);
        assertThatThrownBy(() -> halls.save(halls.withFirstSeat().get(0))).hasMessageContaining("`seats`");
        assertThat(halls.findAll().get(0)).extracting("title", "seats").containsExactly("u", List.of("p", "q"));
    }
}
