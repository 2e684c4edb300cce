package dev.urva.spring.parity;

import jakarta.validation.constraints.Min;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import org.springframework.data.annotation.Id;
import org.springframework.data.annotation.Transient;
import org.springframework.data.annotation.TypeAlias;
import org.springframework.data.annotation.Version;
import org.springframework.data.geo.Point;
import org.springframework.data.mongodb.core.geo.GeoJsonPoint;
import org.springframework.data.mongodb.core.index.CompoundIndex;
import org.springframework.data.mongodb.core.index.GeoSpatialIndexType;
import org.springframework.data.mongodb.core.index.GeoSpatialIndexed;
import org.springframework.data.mongodb.core.index.IndexDirection;
import org.springframework.data.mongodb.core.index.Indexed;
import org.springframework.data.mongodb.core.index.TextIndexed;
import org.springframework.data.mongodb.core.mapping.DBRef;
import org.springframework.data.mongodb.core.mapping.Document;
import org.springframework.data.mongodb.core.mapping.DocumentReference;
import org.springframework.data.mongodb.core.mapping.Field;

/** An entity as it is written for Spring Data. */
@Document("people")
@CompoundIndex(def = "{'lastName': 1, 'age': -1}")
@CompoundIndex(
        name = "by_city",
        def = "{'home.city': 1, 'firstName': 1}",
        sparse = true,
        collation = "{'locale': 'en', 'strength': 2}")
public class Person extends Audited {
    /** Stored as a number, by a converter. */
    enum Level {
        LOW,
        HIGH {
            @Override
            public String toString() {
                return "high";
            }
        }
    }

    enum Rank {
        JUNIOR,
        SENIOR
    }

    public static class Address {
        public String id;

        @Indexed
        @Field("town")
        public String city;

        @TextIndexed
        public String street;

        Address() {}

        Address(String id, String city) {
            this.id = id;
            this.city = city;
        }

        public String getCity() {
            return city;
        }
    }

    public static class Flat extends Address {
        public int floor = 3;
    }

    interface Pet {}

    @TypeAlias("cat")
    record Cat(String name) implements Pet {}

    record Dog(String name, int tricks) implements Pet {}

    @TypeAlias("boss")
    public static class Manager extends Person {
        public int reports = 2;
    }

    @Id
    public String id;

    @TextIndexed(weight = 2)
    public String firstName;

    @Field("last_name")
    public String lastName;

    @Indexed(unique = true, sparse = true)
    public String email;

    @Indexed(direction = IndexDirection.DESCENDING, useGeneratedName = true)
    @Min(0)
    public int age;

    public Boolean active;
    public Rank rank;
    public LocalDate born;
    public LocalDateTime seen;
    public Level level;
    public URLSample.Colour colour;
    public List<String> tags;
    public Map<String, Integer> scores;
    public Address home;
    public List<Address> earlier;
    public Pet pet;

    @GeoSpatialIndexed(type = GeoSpatialIndexType.GEO_2DSPHERE)
    public GeoJsonPoint place;

    @GeoSpatialIndexed
    public Point seat;

    @DBRef
    public Team team;

    @DocumentReference
    public List<Team> clubs;

    @Transient
    public String mood;

    @Version
    public Long version;

    public String getFirstName() {
        return firstName;
    }

    public String getLastName() {
        return lastName;
    }

    public String getInitial() {
        return firstName.substring(0, 1);
    }
}
