package dev.urva.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.morphia.annotations.Entity;
import dev.morphia.annotations.PrePersist;
import dev.morphia.annotations.Property;
import dev.urva.annotation.CollectionName;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.test.TestDatabase;
import dev.urva.test.UrvaExtension;
import jakarta.validation.constraints.NotBlank;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.codecs.pojo.annotations.BsonIgnore;
import org.bson.codecs.pojo.annotations.BsonProperty;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.slf4j.LoggerFactory;
import org.springframework.data.annotation.Id;
import org.springframework.data.annotation.Transient;
import org.springframework.data.annotation.Version;
import org.springframework.data.mongodb.core.index.Indexed;
import org.springframework.data.mongodb.core.mapping.Document;
import org.springframework.data.mongodb.core.mapping.Field;

/** What a class declares for Spring Data or Morphia is never passed over in silence. */
@ExtendWith(UrvaExtension.class)
class OtherMappersAnnotationsTest {
    @Entity
    static class Address {
        @Property("z")
        String zip;

        @PrePersist
        void tidy() {}

        void setLine(@NotBlank String text) {
            zip = text;
        }
    }

    @Document("people")
    record Person(
            String id, @Transient String password, @Version Long version, Address home, Address work) {}

    @Document("people")
    @CollectionName("people")
    record Shared(
            @Id @BsonId String id, @Transient @BsonIgnore String password) {}

    private final Logger log = (Logger) LoggerFactory.getLogger(Model.class);
    private final ListAppender<ILoggingEvent> heard = new ListAppender<>();

    @BeforeEach
    void listen() {
        heard.start();
        log.setLevel(Level.WARN);
        log.addAppender(heard);
    }

    @AfterEach
    void stopListening() {
        log.detachAppender(heard);
        log.setLevel(null);
    }

    @Test
    void oneWarningNamesEachWithItsRemedy(TestDatabase test) {
        test.odm().model(Person.class).save(new Person(null, "secret", null, null, null));
        test.odm().model(Person.class);
        assertThat(heard.list).hasSize(1);
        assertThat(heard.list.get(0).getFormattedMessage().lines().skip(1))
                .satisfiesExactlyInAnyOrder(
                        line -> assertThat(line).contains("Transient on Person.password", "@BsonIgnore"),
                        line -> assertThat(line).contains("Version on Person.version", "dev.urva.annotation.Version"),
                        line -> assertThat(line).contains("Document on Person", "@CollectionName"),
                        line -> assertThat(line).contains("Property on Address.zip", "@BsonProperty"),
                        line -> assertThat(line).contains("PrePersist on Address.tidy", "hook"),
                        line -> assertThat(line)
                                .contains("constraint on parameter text of Address.setLine", "put it on the field"));
    }

    @Test
    void anOptionMakesItAnErrorUntilTheRemedyIsThere(TestDatabase test) {
        Odm strict = Odm.builder(test.database()).strictMapping().build();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> strict.model(Person.class))
                .withMessageContaining("Transient on Person.password");
        assertThat(strict.model(Shared.class).save(new Shared("a", "secret")).id())
                .isEqualTo("a");
        assertThat(heard.list).isEmpty();
    }

    @Document("people")
    @CollectionName("others")
    record AtOdds(
            @Field("x") @BsonProperty("y") String name,

            @Indexed(unique = true) @dev.urva.annotation.Indexed
            String email) {}

    @Test
    void anAnnotationThatSaysSomethingElseIsNoRemedy(TestDatabase test) {
        assertThatIllegalArgumentException()
                .isThrownBy(() ->
                        Odm.builder(test.database()).strictMapping().build().model(AtOdds.class))
                .withMessageContainingAll("Document on AtOdds", "Field on AtOdds.name", "Indexed on AtOdds.email");
    }
}
