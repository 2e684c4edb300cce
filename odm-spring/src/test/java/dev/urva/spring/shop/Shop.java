package dev.urva.spring.shop;

import org.springframework.boot.autoconfigure.EnableAutoConfiguration;

/** An application that says nothing of Urva but the supertype of its repository. */
@EnableAutoConfiguration
class Shop {
    /** Leaves Urva alone with Boot's client, as where Spring Data's starter is absent. */
    static final String WITHOUT_SPRING_DATA =
            "spring.autoconfigure.exclude=org.springframework.boot.data.mongodb.autoconfigure.DataMongoAutoConfiguration,"
                    + "org.springframework.boot.data.mongodb.autoconfigure.DataMongoRepositoriesAutoConfiguration";
}
