package dev.urva.integration.read;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.gt;
import static com.mongodb.client.model.Filters.gte;
import static com.mongodb.client.model.Filters.lt;
import static com.mongodb.client.model.Filters.lte;
import static com.mongodb.client.model.Filters.not;
import static com.mongodb.client.model.Sorts.ascending;
import static com.mongodb.client.model.Sorts.descending;
import static com.mongodb.client.model.Updates.max;
import static com.mongodb.client.model.Updates.unset;
import static dev.urva.integration.support.Values.get;
import static dev.urva.mongo.Fields.field;
import static dev.urva.mongo.Options.sort;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.urva.annotation.StoredAs;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.mongo.Model;
import java.time.Duration;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.Test;

/** A range or sort on a type that is stored as text gives the true order, or is refused. */
class TextOrderTest extends DatabaseTest {
    enum Rank {
        LOW,
        MEDIUM,
        HIGH
    }

    record Job(
            int id,
            Duration took,
            Period term,
            ZoneOffset offset,
            Year year,
            YearMonth month,
            Rank rank,
            List<Rank> ranks) {}

    record Timed(
            int id,
            @StoredAs(StoredAs.Form.NUMBER) Duration took,
            @StoredAs(StoredAs.Form.NUMBER) Year year) {}

    private static List<Object> ids(Stream<?> found) {
        return found.map(each -> get(each, "_id")).toList();
    }

    @Test
    void whatHasNoOrderAsTextIsRefusedWithTheFormToChoose() {
        store("{_id: 1, took: 'PT10H'}");
        Model<Job> jobs = model(Job.class);
        for (Runnable call : List.<Runnable>of(
                () -> jobs.deleteMany(field(Job::took).lt(Duration.ofMinutes(2))),
                () -> jobs.count(not(gt("offset", "Z"))),
                () -> jobs.find(empty(), sort(ascending("took"))),
                () -> jobs.page(empty(), 1, null, sort(ascending("took"))),
                () -> jobs.findOneAndDelete(empty(), sort(ascending("took"))),
                () -> jobs.findOneAndUpdate(empty(), unset("took"), sort(ascending("took"))),
                () -> jobs.updateMany(empty(), max("took", Duration.ZERO)),
                () -> jobs.aggregate(
                        List.of(json("{$limit: 9}"), json("{$match: {took: {$gt: 'PT5M'}}}")), Document.class),
                () -> jobs.aggregate(List.of(json("{$sort: {took: 1}}")), Document.class))) {
            assertThatIllegalArgumentException().isThrownBy(call::run).withMessageContaining("@StoredAs(NUMBER)");
        }
        assertThatIllegalArgumentException()
                .isThrownBy(() -> jobs.count(gt("term", Period.ZERO)))
                .withMessageContaining("converter");
        assertThat(jobs.count(eq("took", Duration.ofHours(10)))).isOne();
    }

    @Test
    void theNumberFormOpensTextAndSortsOnceMigrated() {
        store("{_id: 1, took: 'PT10H', year: '999'}", "{_id: 2, took: 'PT2M', year: '2024'}");
        Model<Timed> jobs = model(Timed.class);
        assertThat(jobs.findById(1)).contains(new Timed(1, Duration.ofHours(10), Year.of(999)));
        assertThatIllegalStateException()
                .isThrownBy(() -> jobs.find(empty(), sort(ascending("took"))))
                .withMessageEndingWith("migrate the collection first");
        jobs.migrate();
        assertStored("{_id: 1, took: 36000000000000, year: 999}", "{_id: 2, took: 120000000000, year: 2024}");
        assertThat(ids(jobs.find(empty(), sort(ascending("took"))))).containsExactly(2, 1);
        assertThat(ids(jobs.find(gt("took", Duration.ofMinutes(2))))).containsExactly(1);
        assertInvalid(() -> jobs.insert(new Timed(3, Duration.ofDays(200_000), null)))
                .hasCastError("took");
    }

    @Test
    void aRangeOfYearsIsTrueWhateverTheirLength() {
        Model<Job> jobs = model(Job.class);
        List<Integer> years = List.of(-2024, -5, 0, 5, 999, 1000, 1999, 2023, 2024, 2025, 2100, 9999, 10000, 20240);
        years.forEach(year ->
                jobs.insert(new Job(year, null, null, null, Year.of(year), YearMonth.of(year, 10), null, null)));
        for (int bound : List.of(1000, 2024, 9999)) {
            assertThat(ids(jobs.find(gt("year", Year.of(bound)))))
                    .containsExactlyInAnyOrderElementsOf(
                            years.stream().filter(year -> year > bound).toList());
            assertThat(ids(jobs.find(lte("year", Year.of(bound)))))
                    .containsExactlyInAnyOrderElementsOf(
                            years.stream().filter(year -> year <= bound).toList());
            assertThat(ids(jobs.find(gte("month", YearMonth.of(bound, 9)))))
                    .containsExactlyInAnyOrderElementsOf(
                            years.stream().filter(year -> year >= bound).toList());
            assertThat(ids(jobs.find(lt("month", YearMonth.of(bound, 10)))))
                    .containsExactlyInAnyOrderElementsOf(
                            years.stream().filter(year -> year < bound).toList());
        }
        assertThat(ids(jobs.find(json("{year: {$gte: 2023, $lte: 2024}}"), sort(descending("year")))))
                .containsExactly(2024, 2023);
        assertThatIllegalStateException()
                .isThrownBy(() -> jobs.find(empty(), sort(ascending("year"))))
                .withMessageContaining("@StoredAs(NUMBER)");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> jobs.count(gt("year", Year.of(5))))
                .withMessageContaining("@StoredAs(NUMBER)");
    }

    @Test
    void aRangeOfConstantsFollowsTheirDeclaration() {
        store(
                "{_id: 1, rank: 'LOW', ranks: ['LOW', 'HIGH']}",
                "{_id: 2, rank: 'MEDIUM', ranks: ['MEDIUM']}",
                "{_id: 3, rank: 'HIGH'}");
        Model<Job> jobs = model(Job.class);
        assertThat(ids(jobs.find(field(Job::rank).gt(Rank.LOW)))).containsExactly(2, 3);
        assertThat(ids(jobs.find(lte("rank", Rank.MEDIUM)))).containsExactly(1, 2);
        assertThat(ids(jobs.find(json("{ranks: {$gt: 'LOW', $lt: 'HIGH'}}")))).containsExactly(1, 2);
        assertThat(ids(jobs.find(json("{ranks: {$elemMatch: {$gt: 'LOW', $lt: 'HIGH'}}}"))))
                .containsExactly(2);
    }
}
