package dev.urva.schema;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.Blueprint;
import java.time.Duration;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.conversions.Bson;

/** An index to declare on a schema. Immutable: each method returns a new one. */
public final class Index {
    final Blueprint.IndexSpec spec;

    private Index(Blueprint.IndexSpec spec) {
        this.spec = spec;
    }

    /**
     * Starts an index.
     *
     * @param keys from the driver's {@code Indexes} (compound, text, geo, hashed), or from typed fields
     * @return the index
     */
    public static Index on(Bson keys) {
        return new Index(new Blueprint.IndexSpec(requireNonNull(keys, "keys"), new BsonDocument(), null));
    }

    /** {@return an index that refuses duplicates} */
    public Index unique() {
        return with("unique", BsonBoolean.TRUE);
    }

    /** {@return an index that leaves out documents which lack its paths} */
    public Index sparse() {
        return with("sparse", BsonBoolean.TRUE);
    }

    /**
     * Indexes only some documents.
     *
     * @param filter which ones; it is cast by the schema
     * @return the new index
     */
    public Index partial(Bson filter) {
        return new Index(new Blueprint.IndexSpec(spec.keys(), spec.options(), requireNonNull(filter, "filter")));
    }

    /**
     * Makes the server delete documents once the indexed date is old enough.
     *
     * @param age in whole seconds
     * @return the new index
     */
    public Index expireAfter(Duration age) {
        return with("expireAfterSeconds", new BsonInt64(age.toSeconds()));
    }

    /**
     * Compares text by a language's rules.
     *
     * @param locale an ICU locale, such as {@code en}
     * @param strength 1 to 5; 2 ignores case
     * @return the new index
     */
    public Index collation(String locale, int strength) {
        return with(
                "collation",
                new BsonDocument("locale", new BsonString(locale)).append("strength", new BsonInt32(strength)));
    }

    /**
     * Names the index, in place of the name that MongoDB derives from its keys.
     *
     * @param name the name
     * @return the new index
     */
    public Index named(String name) {
        return with("name", new BsonString(name));
    }

    /**
     * Sets any other option of the server's {@code createIndexes} command, such as {@code weights}.
     *
     * @param option the option's name
     * @param value its value
     * @return the new index
     */
    public Index with(String option, BsonValue value) {
        return new Index(new Blueprint.IndexSpec(
                spec.keys(), spec.options().clone().append(option, value), spec.partialFilter()));
    }
}
