package dev.urva.spring.parity;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.types.ObjectId;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.data.annotation.Id;
import org.springframework.data.domain.Limit;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Range;
import org.springframework.data.domain.Slice;
import org.springframework.data.domain.Sort;
import org.springframework.data.geo.Distance;
import org.springframework.data.geo.Point;
import org.springframework.data.geo.Shape;
import org.springframework.data.mongodb.core.geo.GeoJsonPoint;
import org.springframework.data.mongodb.core.query.TextCriteria;
import org.springframework.data.mongodb.repository.Aggregation;
import org.springframework.data.mongodb.repository.DeleteQuery;
import org.springframework.data.mongodb.repository.ExistsQuery;
import org.springframework.data.mongodb.repository.Query;
import org.springframework.data.mongodb.repository.Update;
import org.springframework.data.repository.ListCrudRepository;
import org.springframework.data.repository.ListPagingAndSortingRepository;
import org.springframework.data.repository.NoRepositoryBean;
import org.springframework.data.repository.query.QueryByExampleExecutor;

/** The methods that both repositories have. */
@NoRepositoryBean
interface PersonQueries
        extends ListCrudRepository<Person, String>,
                ListPagingAndSortingRepository<Person, String>,
                QueryByExampleExecutor<Person> {
    record Name(String id, String lastName, int age) {}

    record Town(String city) {}

    record Card(String firstName, Town home, List<Town> earlier, Team team, Person.Rank rank) {}

    record Total(@Id Person.Rank rank, int total) {}

    interface Named {
        String getLastName();

        Place getHome();

        interface Place {
            String getCity();
        }
    }

    interface Greeting {
        @Value("#{'Dear ' + target.firstName}")
        String getText();
    }

    List<Person> findByLastName(String name);

    List<Person> findByLastNameNot(String name);

    List<Person> findByLastNameIgnoreCase(String name);

    List<Person> findByLastNameNotIgnoreCase(String name);

    List<Person> findByFirstNameAndLastNameAllIgnoreCase(String first, String last);

    List<Person> findByFirstNameOrAgeGreaterThanAndActiveTrue(String name, int age);

    List<Person> findByAgeBetween(int low, int high);

    List<Person> findByAgeIsBetween(Range<Integer> range);

    List<Person> findByAgeGreaterThanEqualAndVersionLessThan(int low, int high);

    List<Person> findByAgeLessThanEqual(long most);

    List<Person> findByBornBefore(LocalDate day);

    List<Person> findByBornAfter(LocalDate day);

    List<Person> findByBorn(LocalDate day);

    List<Person> findByRankIn(Collection<Person.Rank> ranks);

    List<Person> findByLastNameNotIn(String... names);

    List<Person> findByLastNameInIgnoreCase(List<String> names);

    List<Person> findByIdIn(List<String> ids);

    List<Person> findByIdGreaterThan(String id);

    List<Person> findByEmailIsNull();

    List<Person> findByEmailNotNull();

    List<Person> findByHomeExists(boolean exists);

    List<Person> findByActiveFalse();

    List<Person> findByLastNameLike(String name);

    List<Person> findByLastNameNotLike(String name);

    List<Person> findByLastNameStartingWith(String name);

    List<Person> findByLastNameEndingWithIgnoreCase(String name);

    List<Person> findByLastNameContaining(String name);

    List<Person> findByLastNameNotContaining(String name);

    List<Person> findByLastNameRegex(String pattern);

    List<Person> findByTags(String tag);

    List<Person> findByTagsContaining(String tag);

    List<Person> findByTagsContains(List<String> tags);

    List<Person> findByTagsNotContaining(String tag);

    List<Person> findByTagsContainingIgnoreCase(String tag);

    List<Person> findByTagsIsEmpty();

    List<Person> findByTagsIsNotEmpty();

    List<Person> findByScoresIsEmpty();

    List<Person> findByHomeCity(String city);

    List<Person> findByHome(Person.Address home);

    List<Person> findByEarlierId(String id);

    List<Person> findByPet(Person.Pet pet);

    List<Person> findByTeam(Team team);

    List<Person> findByTeamKey(String key);

    List<Person> findByClubsContaining(Team club);

    List<Person> findByPlaceNear(GeoJsonPoint point, Distance distance);

    List<Person> findByPlaceIsNear(Point point);

    Page<Person> findPageByPlaceNear(GeoJsonPoint point, Distance distance, Pageable page);

    List<Person> findBySeatNear(Point point, Range<Distance> range);

    List<Person> findBySeatWithin(Shape shape);

    List<Person> findByPlaceWithin(Shape shape);

    List<Person> findAllBy(TextCriteria text);

    Optional<Person> findOneByRank(Person.Rank rank);

    Person getByEmail(String email);

    Optional<Person> findFirstByOrderByAgeDesc();

    List<Person> findTop2ByActiveNotNullOrderByLastNameAscAgeDesc();

    Page<Person> findTop3By(Pageable page);

    Page<Person> findByAgeGreaterThan(int age, Pageable page);

    Slice<Person> findSliceBy(Pageable page);

    List<Person> findListBy(Pageable page);

    List<Person> findByRankNotNull(Sort sort, Limit limit);

    Stream<Person> streamByOrderByAge();

    Set<Person> readByAge(int age);

    long countByRank(Person.Rank rank);

    int countByActiveTrue();

    boolean existsByEmail(String email);

    long deleteByRank(Person.Rank rank);

    List<Person> removeByAgeLessThan(int age);

    Person deleteByEmail(String email);

    void deleteByFirstName(String name);

    List<Name> findNamesByOrderByAge();

    List<Card> findCardsByOrderByAge();

    Optional<Named> findNamedByEmail(String email);

    Page<Greeting> findGreetingsBy(Pageable page);

    <R> List<R> findByFirstName(String name, Class<R> type);

    @Query("{lastName: ?0, age: {$gte: ?1}}")
    List<Person> byJson(String name, int age);

    @Query("{$or: [{'home.city': '?0'}, {'id': {$in: ?1}}]}")
    List<Person> byEither(String city, List<String> ids);

    @Query(value = "{lastName: {$regex: ?0, $options: 'i'}}", sort = "{age: -1}")
    List<Person> byPattern(String pattern);

    @Query("{lastName: /^?0/i, email: '?1@example.org'}")
    List<Person> byParts(String start, String user);

    @Query("{'scores.?0': {$gt: ?1}}")
    List<Person> byScore(String subject, int least);

    @Query("{born: {$lt: ?0}, rank: ?1}")
    Page<Person> byBirth(LocalDate day, Person.Rank rank, Pageable page);

    @Query("{'team.$id': ?0}")
    List<Person> byTeamId(ObjectId id);

    @Query("{firstName: ?#{[0].toUpperCase().substring(0, 1) + 'da'}, age: :#{#age}}")
    List<Person> byExpression(String name, int age);

    @Query(value = "{firstName: ?0}", collation = "{locale: 'en', strength: 1}")
    List<Person> byCollation(String name);

    @Query(value = "{age: {$gt: ?0}}", fields = "{firstName: 1, lastName: 1, _class: 1}")
    List<Person> inPart(int age);

    @Query(value = "{rank: ?0}", count = true)
    long counted(Person.Rank rank);

    @ExistsQuery("{tags: ?0}")
    boolean tagged(String tag);

    @DeleteQuery("{age: {$lt: ?0}}")
    long dropYounger(int age);

    @Aggregation({"{$match: {age: {$gt: ?0}}}", "{$group: {_id: '$rank', total: {$sum: '$age'}}}", "{$sort: {total: 1}}"
    })
    List<Total> totals(int age);

    @Aggregation("{$group: {_id: null, oldest: {$max: '$age'}}}")
    Integer oldest();

    @Aggregation({"{$project: {age: 1}}", "{$merge: 'ages'}"})
    void reportAges();

    @Aggregation({"{$match: {age: -1}}", "{$unionWith: 'ages'}", "{$count: 'n'}"})
    Integer reportedAges();

    @Update("{$inc: {age: ?1}, $push: {tags: ?2}}")
    long findAndGrowByRank(Person.Rank rank, int years, String tag);

    @Query("{id: ?0}")
    @Update("{$set: {lastName: ?1, home: ?2}}")
    void move(String id, String name, Person.Address home);

    @Query("{id: ?0}")
    @Update(pipeline = "{$set: {age: {$add: ['$age', ?1]}}}")
    long age(String id, int years);

    List<Person> findBySeen(LocalDateTime time);

    long deleteBySeenAfter(LocalDateTime time);

    List<Person> findByLevelInAndColour(List<Person.Level> levels, URLSample.Colour colour);

    @Query("{id: ?0}")
    @Update("{$set: {seen: ?1, level: ?2, colour: ?3}}")
    void see(String id, LocalDateTime time, Person.Level level, URLSample.Colour colour);

    @Query("{$expr: {$eq: ['$born', ?0]}}")
    List<Person> bornOn(LocalDate day);

    @Query("{$or: [{$expr: {$eq: ['?0', 'null']}}, {firstName: ?0}]}")
    List<Person> namedIfGiven(String name);

    @Query("{team: {$ref: 'team', $id: {$oid: ?0}}}")
    List<Person> inTeam(String id);

    @Query("{$expr: {$eq: ['$_id', ObjectId(?0)]}}")
    List<Person> withId(String id);

    @Aggregation({"{$unwind: '$tags'}", "{$match: {_id: ?0, seen: ?1}}", "{$project: {tags: 1}}"})
    List<String> tagsOf(String id, LocalDateTime seen);

    @Aggregation({"{$group: {_id: $rank, total: {$sum: $age}}}", "{$sort: {total: 1}}"})
    Slice<Total> totalsInSlices(Pageable page);

    default String firstNameOf(String email) {
        return getByEmail(email).firstName;
    }
}
