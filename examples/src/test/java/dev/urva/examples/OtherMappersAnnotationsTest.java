package dev.urva.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.mongodb.client.model.Filters;
import dev.morphia.annotations.Entity;
import dev.morphia.annotations.PrePersist;
import dev.morphia.annotations.Property;
import dev.urva.annotation.CollectionName;
import dev.urva.annotation.NotForUrva;
import dev.urva.test.TestDatabase;
import dev.urva.test.UrvaExtension;
import jakarta.validation.constraints.NotBlank;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.codecs.pojo.annotations.BsonIgnore;
import org.bson.codecs.pojo.annotations.BsonProperty;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.data.annotation.Id;
import org.springframework.data.annotation.Transient;
import org.springframework.data.annotation.Version;
import org.springframework.data.mongodb.core.index.CompoundIndex;
import org.springframework.data.mongodb.core.index.Indexed;
import org.springframework.data.mongodb.core.index.TextIndexed;
import org.springframework.data.mongodb.core.mapping.Document;
import org.springframework.data.mongodb.core.mapping.Field;
import org.springframework.data.mongodb.core.mapping.FieldType;
import org.springframework.data.mongodb.core.mapping.MongoId;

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

    @Test
    void oneRefusalNamesEachWithItsRemedy(TestDatabase test) {
        assertThat(catchThrowable(() -> test.odm().model(Person.class))
                        .getMessage()
                        .lines()
                        .filter(line -> line.startsWith("- ")))
                .satisfiesExactlyInAnyOrder(
                        line -> assertThat(line).contains("Transient on Person.password", "@BsonIgnore"),
                        line -> assertThat(line).contains("Version on Person.version", "dev.urva.annotation.Version"),
                        line -> assertThat(line).contains("Document on Person", "@CollectionName"),
                        line -> assertThat(line).contains("Property on Address.zip", "@BsonProperty"),
                        line -> assertThat(line).contains("PrePersist on Address.tidy", "hook"),
                        line -> assertThat(line)
                                .contains("constraint on parameter text of Address.setLine", "put it on the field"));
    }

    @Document("users")
    @CompoundIndex(def = "{'name': 1, 'price': -1}", unique = true)
    @dev.urva.annotation.CompoundIndex(
            value = {"name", "-price"},
            unique = true)
    static class User {
        @Id
        String id;

        @Field("name")
        @TextIndexed
        @NotForUrva(TextIndexed.class)
        String name;

        @Field(targetType = FieldType.DECIMAL128)
        BigDecimal price;

        @Transient
        transient String password;

        @Transient
        String getGreeting() {
            return "Hello, " + name;
        }

        @PrePersist
        @NotForUrva(PrePersist.class)
        void tidy() {}
    }

    @Test
    void theOtherAnnotationsMayStay(TestDatabase test) {
        test.odm().model(Shared.class).save(new Shared("a", "secret"));
        test.odm().model(User.class).create(Map.of("id", "b", "name", "Ada"));
        assertThat(test.database().getCollection("people").find().first()).containsOnlyKeys("_id");
        assertThat(test.database().getCollection("users").find().first()).containsOnlyKeys("_id", "name");
    }

    @Document("staff")
    record Clerk(String id) {}

    @Document
    record Unnamed(String id) {}

    sealed interface Animal {}

    record Cat(String id, @Transient String mood) implements Animal {}

    record Keyed(@Id String code) {}

    record AsObjectId(@MongoId(FieldType.OBJECT_ID) String id) {}

    @CompoundIndex(def = "{a: 1, b: 1}", unique = true)
    @CompoundIndex(def = "{b: 1, c: 1}", unique = true)
    @dev.urva.annotation.CompoundIndex(
            value = {"a", "b"},
            unique = true)
    @dev.urva.annotation.CompoundIndex({"b", "c"})
    record HalfUnique(String id, int a, int b, int c) {}

    record Repeating(String id, @BsonIgnore List<@NotBlank String> again) {}

    static class OnSetter {
        String name;

        @NotBlank
        void setName(String given) {
            name = given;
        }
    }

    @ParameterizedTest
    @ValueSource(
            classes = {
                Clerk.class,
                Unnamed.class,
                Animal.class,
                Keyed.class,
                AsObjectId.class,
                HalfUnique.class,
                Repeating.class,
                OnSetter.class
            })
    void whatWouldHaveNoEffectIsRefused(Class<?> type, TestDatabase test) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> test.odm().model(type))
                .withMessageContaining("@NotForUrva");
    }

    record Summary(@Field("n") String name) {}

    @Test
    void soIsAProjection(TestDatabase test) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> test.odm()
                        .model(User.class)
                        .find(Filters.empty(), Summary.class)
                        .toList())
                .withMessageContaining("Field on Summary.name");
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
                .isThrownBy(() -> test.odm().model(AtOdds.class))
                .withMessageContainingAll("Document on AtOdds", "Field on AtOdds.name", "Indexed on AtOdds.email");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> test.odm().model(Elsewhere.class))
                .withMessageContaining("Document on Elsewhere");
    }

    @Document("people")
    @CollectionName("others")
    record Elsewhere(String id) {}
}
