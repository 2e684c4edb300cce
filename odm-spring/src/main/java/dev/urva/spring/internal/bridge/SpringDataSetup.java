package dev.urva.spring.internal.bridge;

import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoDatabase;
import dev.urva.spring.internal.error.SetupException;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.data.convert.CustomConversions;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;

/** How an application has set Spring Data MongoDB up, so that Urva uses the same database and writes the same documents. All is empty where that is absent. */
public interface SpringDataSetup {
    static SpringDataSetup in(ListableBeanFactory beans) {
        return SpringDataMongo.IS_PRESENT ? new SpringDataBeans(beans) : new SpringDataSetup() {};
    }

    /** What {@code @EnableMongoAuditing} says. A name is empty where none is given. */
    record Auditing(String auditor, String time, boolean setsDates, boolean modifiesOnCreation) {}

    /** Throws if it may be another on each call. */
    default Optional<MongoDatabase> database() {
        return Optional.empty();
    }

    default Auditing auditing() {
        return new Auditing("", "", true, true);
    }

    default boolean replacesDotsInKeys() {
        return false;
    }

    default Optional<MongoClient> client() {
        return Optional.empty();
    }

    /** With this manager, {@code MongoTemplate} joins the transactions too. There is none if the sessions are another client's. */
    default Optional<AbstractPlatformTransactionManager> transactionManager(Predicate<ClientSession> isOwn) {
        return Optional.empty();
    }

    default Optional<CustomConversions> conversions() {
        return Optional.empty();
    }

    /** Returns the names that a naming strategy gives to the fields of a class; empty if they are their Java names. */
    default Optional<BiFunction<Class<?>, String, @Nullable String>> fieldNames(@Nullable String strategy) {
        if (strategy != null) {
            throw new SetupException(
                    "spring.data.mongodb.field-naming-strategy needs spring-data-mongodb on the class path");
        }
        return Optional.empty();
    }

    /** Returns the field in which a class is named, which is empty text if none is. */
    default Optional<String> typeKey() {
        return Optional.empty();
    }

    /** Returns the names that a type mapper gives to classes; empty if they are the usual ones. */
    default Optional<Function<Class<?>, @Nullable String>> aliases() {
        return Optional.empty();
    }
}
