package dev.urva.spring.parity;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import org.springframework.data.geo.Point;
import org.springframework.data.mongodb.core.geo.GeoJsonPoint;

/** The data that each case starts from. */
final class People {
    static final String ADA = "507f1f77bcf86cd799439001";
    static final String ALAN = "507f1f77bcf86cd799439002";
    static final String LONDON = "507f1f77bcf86cd799439003";
    static final LocalDateTime NOON = LocalDateTime.of(2024, 6, 1, 12, 0);
    static final Team RED = new Team("507f1f77bcf86cd799439004", "Red");
    static final Team BLUE = new Team("blue", "Blue");

    private People() {}

    static Person.Address london() {
        return new Person.Address(LONDON, "London");
    }

    static Person filled(Person person, String id, String first, String last, int age) {
        person.id = id;
        person.firstName = first;
        person.lastName = last;
        person.age = age;
        person.mood = "not stored";
        return person;
    }

    static List<Person> all() {
        Person ada = filled(new Person(), ADA, "Ada", "Lovelace", 36);
        ada.email = "ada@example.org";
        ada.active = true;
        ada.seen = NOON;
        ada.level = Person.Level.HIGH;
        ada.colour = new URLSample.Colour(255);
        ada.rank = Person.Rank.SENIOR;
        ada.born = LocalDate.of(1915, 12, 10);
        ada.tags = List.of("math", "code");
        ada.scores = Map.of("math", 9);
        ada.home = london();
        ada.pet = new Person.Cat("Tom");
        ada.place = new GeoJsonPoint(-0.1, 51.5);
        ada.seat = new Point(1, 1);
        ada.team = RED;
        ada.clubs = List.of(BLUE, RED);
        Person alan = filled(new Person(), ALAN, "Alan", "Turing", 41);
        alan.active = false;
        alan.rank = Person.Rank.JUNIOR;
        alan.born = LocalDate.of(1912, 6, 23);
        alan.tags = List.of();
        alan.scores = Map.of();
        alan.earlier = List.of(london(), new Person.Flat(), new Person.Address("paris", "Paris"));
        alan.pet = new Person.Dog("Rex", 2);
        alan.place = new GeoJsonPoint(-2.2, 53.5);
        alan.seat = new Point(2, 2);
        alan.team = BLUE;
        Person grace = filled(new Person.Manager(), "grace", "Grace", "Hopper", 85);
        grace.email = "grace@example.org";
        grace.active = true;
        grace.rank = Person.Rank.SENIOR;
        grace.born = LocalDate.of(1906, 12, 9);
        grace.tags = List.of("navy");
        grace.home = new Person.Flat();
        grace.place = new GeoJsonPoint(-74, 40.7);
        grace.seat = new Point(9, 9);
        Person odd = filled(new Person(), "odd", "Otto", "Ärger (Jr.)", 20);
        return List.of(ada, alan, grace, odd, filled(new Person(), "nameless", "Nemo", null, 60));
    }
}
