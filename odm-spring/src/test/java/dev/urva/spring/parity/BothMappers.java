package dev.urva.spring.parity;

import dev.urva.spring.Query;
import dev.urva.spring.UrvaRepository;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.data.auditing.DateTimeProvider;
import org.springframework.data.convert.ConverterBuilder;
import org.springframework.data.domain.AuditorAware;
import org.springframework.data.mongodb.config.EnableMongoAuditing;
import org.springframework.data.mongodb.core.convert.MongoCustomConversions;
import org.springframework.data.mongodb.repository.MongoRepository;
import org.springframework.data.mongodb.repository.config.EnableMongoRepositories;

/** An application with both kinds of repository on the same entities. */
@EnableAutoConfiguration
@EnableMongoAuditing(dateTimeProviderRef = "time")
@EnableMongoRepositories(considerNestedRepositories = true)
class BothMappers {
    static final AtomicReference<Instant> NOW = new AtomicReference<>();
    static final AtomicReference<String> USER = new AtomicReference<>();

    interface SpringPeople extends PersonQueries, MongoRepository<Person, String> {}

    interface UrvaPeople extends PersonQueries, UrvaRepository<Person, String> {
        @Query("{team: DBRef('team', ?0), home.city: {$exists: true}}")
        List<Person> inShellSyntax(String team);
    }

    interface SpringSamples extends MongoRepository<URLSample, URLSample.Key> {}

    interface UrvaSamples extends UrvaRepository<URLSample, URLSample.Key> {}

    @Bean
    DateTimeProvider time() {
        return () -> Optional.of(NOW.get());
    }

    @Bean
    AuditorAware<String> auditor() {
        return () -> Optional.ofNullable(USER.get());
    }

    @Bean
    MongoCustomConversions conversions() {
        return new MongoCustomConversions(List.of(
                ConverterBuilder.writing(Person.Level.class, Integer.class, level -> level == Person.Level.HIGH ? 9 : 1)
                        .andReading(number -> number == 9 ? Person.Level.HIGH : Person.Level.LOW),
                ConverterBuilder.writing(
                                URLSample.Colour.class, String.class, colour -> Integer.toHexString(colour.rgb()))
                        .andReading(text -> new URLSample.Colour(Integer.parseInt(text, 16))),
                ConverterBuilder.writing(
                                ZonedDateTime.class,
                                org.bson.Document.class,
                                time -> new org.bson.Document("text", time.toString()))
                        .andReading(stored -> ZonedDateTime.parse(stored.getString("text")))));
    }
}
