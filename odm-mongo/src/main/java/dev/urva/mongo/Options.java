package dev.urva.mongo;

import static dev.urva.mongo.OptionValue.adding;
import static dev.urva.mongo.OptionValue.setting;
import static java.util.Objects.requireNonNull;

import com.mongodb.ReadPreference;
import com.mongodb.WriteConcern;
import com.mongodb.client.model.Collation;
import com.mongodb.client.model.ValidationAction;
import com.mongodb.client.model.ValidationLevel;
import dev.urva.error.StoredValueException;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.conversions.Bson;

/** The options of a model's operations. Import them statically. */
public final class Options {
    private static final OptionValue CAST = new OptionValue(Settings::lowered);
    private static final OptionValue VALIDATORS =
            new OptionValue(settings -> settings.raised(Settings.Level.VALIDATORS));
    private static final OptionValue OUTCOME = new OptionValue(settings -> settings.raised(Settings.Level.OUTCOME));

    private Options() {}

    /**
     * {@return level 1, the default for a {@code Schema}: an update's values are cast, and nothing more} It is the only option that
     * lowers the level of a call; beside {@link #runValidators()} it gives level 2. Saves are validated at every level.
     */
    public static Option.Checking castOnly() {
        return CAST;
    }

    /**
     * {@return level 2: the values in an update are validated, at no extra round trip} It covers {@code $set},
     * {@code $setOnInsert}, {@code $unset}, {@code $push}, {@code $addToSet}, {@code $pull} and {@code $pullAll}. On a call, it never lowers
     * the level.
     */
    public static Option.Checking runValidators() {
        return VALIDATORS;
    }

    /**
     * {@return level 3, the default for records and classes: each document passes full validation as it stands after the write, or
     * is not written} It needs no replica set. Most updates are one command, and {@link Model#explainUpdate} tells which need a read first. An
     * {@code updateMany} or an unordered batch is all or nothing only inside a transaction. For checks in a constructor, see
     * {@link dev.urva.annotation.ConstructorChecks}.
     */
    public static Option.Checking enforceSchema() {
        return OUTCOME;
    }

    /** {@return an option that inserts a document, with the schema's defaults, if none matches} */
    public static Option.Upserting upsert() {
        return setting(Setting.UPSERT, true);
    }

    /**
     * Chooses the elements that {@code $[name]} stands for.
     *
     * @param filters one for each name; they are cast by the schema
     * @return the option
     */
    public static Option.Updating arrayFilters(Bson... filters) {
        return setting(Setting.ARRAY_FILTERS, List.of(filters));
    }

    /** {@return an option that makes {@code update} change every match} */
    public static Option.Multi multi() {
        return setting(Setting.MULTI, true);
    }

    /** {@return an option that returns the document as it is after the write, not before} */
    public static Option.FindAndReplace returnUpdated() {
        return setting(Setting.RETURN_UPDATED, true);
    }

    /** {@return an option that skips the validate hooks and rules of one save} It has no effect where the call or the {@code Odm} names {@link #enforceSchema()}. */
    public static Option.Save withoutValidation() {
        return setting(Setting.SKIP_VALIDATION, true);
    }

    /**
     * {@return an option that lets an update, a replacement or a batch store a value at a path that is {@linkplain
     * dev.urva.annotation.RewrittenOnSave rewritten on save}} They run no save hooks, so the value must be in its stored form, such as a
     * password's hash. Only its presence is checked.
     */
    public static Option.SkippingSaveHooks alreadyRewritten() {
        return setting(Setting.REWRITTEN, true);
    }

    /** {@return an option that makes one write set no timestamp, at any depth} One that the write itself gives is then stored. */
    public static Option.Validating withoutTimestamps() {
        return setting(Setting.STAMPS, Stamper.Mode.NONE);
    }

    /** {@return an option that checks only the changed paths of a value that is stored already} It has no effect where the call or the {@code Odm} names {@link #enforceSchema()}. */
    public static Option.Save validateModifiedOnly() {
        return setting(Setting.MODIFIED_ONLY, true);
    }

    /**
     * Limits which paths a patch may touch. The id, the version and other fixed values may still be repeated as they are.
     *
     * @param paths dotted paths by Java or stored names, each with all that lies below it
     * @return the option
     */
    public static Option.Patch onlyPaths(String... paths) {
        return adding(Setting.PATCHABLE, List.of(paths));
    }

    /** {@return an option that makes a batch go on past failed items} */
    public static Option.SaveAll unordered() {
        return setting(Setting.ORDERED, false);
    }

    /** {@return an option that lets {@code syncIndexes} drop the indexes which the schema does not declare} */
    public static Option.Sync dropUndeclared() {
        return setting(Setting.DROP_UNDECLARED, true);
    }

    /** {@return an option that lets {@code syncValidator} replace a validator that it did not install} */
    public static Option.Validator replaceValidator() {
        return setting(Setting.REPLACE_VALIDATOR, true);
    }

    /**
     * Sets which writes the server validates.
     *
     * @param level the level; unless set, the collection keeps its own
     * @return the option
     */
    public static Option.Validator validationLevel(ValidationLevel level) {
        requireNonNull(level, "level");
        return setting(Setting.VALIDATION_LEVEL, level);
    }

    /**
     * Sets whether the server refuses an invalid write, or only logs it.
     *
     * @param action the action; unless set, the collection keeps its own
     * @return the option
     */
    public static Option.Validator validationAction(ValidationAction action) {
        requireNonNull(action, "action");
        return setting(Setting.VALIDATION_ACTION, action);
    }

    /**
     * Orders the matches.
     *
     * @param order from the driver's {@code Sorts}, or from typed fields
     * @return the option
     */
    public static Option.Selecting sort(Bson order) {
        return setting(Setting.SORT, order);
    }

    /**
     * Loads part of each {@code Doc}. The id, version, subtype and shard key are always loaded, as a save needs them.
     *
     * @param fields from the driver's {@code Projections}
     * @return the option
     */
    public static Option.Shaping projection(Bson fields) {
        return setting(Setting.PROJECTION, fields);
    }

    /**
     * Also loads paths that are declared {@code select(false)}.
     *
     * @param paths the paths, in which {@code $*} stands for any key of a map
     * @return the option
     */
    public static Option.Selecting select(String... paths) {
        return adding(Setting.SELECTED, List.of(paths));
    }

    /**
     * Loads the targets of references, or a schema's {@code referrers}, with one query for each path and each 1,000 documents.
     *
     * @param paths paths such as {@code author} or {@code items.product}; {@code author.company} goes on through the target
     * @return the option
     */
    public static Option.Shaping populate(String... paths) {
        List<Settings.Population> more = Stream.of(paths)
                .map(path -> new Settings.Population(path, List.of()))
                .toList();
        return adding(Setting.POPULATED, more);
    }

    /**
     * Loads the targets of one path by a find with options. {@code skip} and {@code limit} count for each document. With them,
     * {@code where} or {@code sort}, an array reads as an unmodifiable list of the targets that were found; a save keeps all its ids.
     *
     * @param path as for {@link #populate(String...)}; the options are for its last reference
     * @param option such as {@code where}, {@code sort}, {@code limit}, {@code projection} or a further {@code populate}
     * @param more other such options
     * @return the option
     */
    public static Option.Shaping populate(String path, Option.Find option, Option.Find... more) {
        return OptionValue.populating(
                path, Stream.concat(Stream.of(option), Stream.of(more)).toList());
    }

    /**
     * Narrows a read, such as the find of a {@code populate}.
     *
     * @param condition what documents must match as well
     * @return the option
     */
    public static Option.Read where(Bson condition) {
        return adding(Setting.CONDITIONS, List.of(condition));
    }

    /**
     * Passes a value to the operation's query or batch hooks, and to those of the finds that it makes, as to populate.
     *
     * @param name what the hooks ask for
     * @param value the value, which is never sent to the server
     * @return the option
     */
    public static Option.Hooking passing(String name, Object value) {
        Map<String, Object> more = Map.of(name, value);
        return new OptionValue(settings -> {
            Map<String, Object> all = new HashMap<>(settings.get(Setting.PASSED));
            all.putAll(more);
            return settings.with(Setting.PASSED, all);
        });
    }

    /**
     * Says whether the server may use temporary files for a large sort or aggregation.
     *
     * @param allowed unless set, the server decides
     * @return the option
     */
    public static Option.Aggregate allowDiskUse(boolean allowed) {
        return setting(Setting.ALLOW_DISK_USE, allowed);
    }

    /**
     * Tells whether the upsert of a {@code findOneAndUpdate} or {@code findOneAndReplace} inserted. With {@link #returnUpdated()},
     * an insert then takes a second command.
     *
     * @param listener run after an insert, before the post hooks
     * @return the option
     */
    public static Option.FindAndReplace onInserted(Runnable listener) {
        requireNonNull(listener, "listener");
        return setting(Setting.ON_INSERTED, listener);
    }

    /**
     * Passes over the first matches.
     *
     * @param count how many
     * @return the option
     */
    public static Option.FindAs skip(int count) {
        if (count < 0) {
            throw new IllegalArgumentException("skip must not be negative, but is " + count);
        }
        return setting(Setting.SKIP, count);
    }

    /**
     * Stops after some matches.
     *
     * @param count how many; at least 1, since the server would take 0 for no limit
     * @return the option
     */
    public static Option.FindAs limit(int count) {
        if (count < 1) {
            throw new IllegalArgumentException("limit must be at least 1, but is " + count);
        }
        return setting(Setting.LIMIT, count);
    }

    /**
     * Compares text by a language's rules.
     *
     * @param collation the rules
     * @return the option
     */
    public static Option.Matching collation(Collation collation) {
        return setting(Setting.COLLATION, collation);
    }

    /**
     * Makes the server use an index.
     *
     * @param indexKeys the index's keys
     * @return the option
     */
    public static Option.Matching hint(Bson indexKeys) {
        return setting(Setting.HINT, indexKeys);
    }

    /**
     * Limits the time that the server spends on each command, in place of the client's {@code timeoutMS}. Where Urva begins a
     * transaction of its own, as for an ordered batch, it limits the whole.
     *
     * @param limit the limit
     * @return the option
     */
    public static Option.Matching timeLimit(Duration limit) {
        return setting(Setting.TIME_LIMIT, limit);
    }

    /**
     * Chooses the members to read from.
     *
     * @param preference the choice
     * @return the option
     */
    public static Option.Read readPreference(ReadPreference preference) {
        return setting(Setting.READ_PREFERENCE, preference);
    }

    /**
     * Says how durable a write must be. Inside a transaction, the transaction's own holds.
     *
     * @param concern the write concern
     * @return the option
     */
    public static Option.Writing writeConcern(WriteConcern concern) {
        return setting(Setting.WRITE_CONCERN, concern);
    }

    /**
     * Goes on watching after an earlier change.
     *
     * @param token from {@link Change#resumeToken()}
     * @return the option
     */
    public static Option.Watch resumeAfter(BsonDocument token) {
        return setting(Setting.RESUME_AFTER, token);
    }

    /**
     * Goes on watching after an earlier change, even one that ended its stream, as the drop of the collection does.
     *
     * @param token from {@link Change#resumeToken()}
     * @return the option
     */
    public static Option.Watch startAfter(BsonDocument token) {
        return setting(Setting.START_AFTER, token);
    }

    /**
     * Names the validation groups of one write, in place of the model's.
     *
     * @param groups groups or sequences; list Jakarta's {@code Default} too, or extend it, to keep the constraints that name no group
     * @return the option
     */
    public static Option.Validating groups(Class<?>... groups) {
        return adding(Setting.GROUPS, List.of(groups));
    }

    /**
     * Passes over each document that does not fit the model. A page may then have fewer items than its size, or none, and still a next one.
     *
     * @param handler told of each, with its id, path, cause and contents; an exception from it ends the read
     * @return the option
     */
    public static Option.Loading onUnreadable(Consumer<? super StoredValueException> handler) {
        requireNonNull(handler, "handler");
        return setting(Setting.ON_UNREADABLE, handler);
    }

    /** {@return an option that makes a migration report what it would do, and write nothing} Only a write can show a duplicate key. */
    public static Option.Migrate dryRun() {
        return setting(Setting.DRY_RUN, true);
    }

    /**
     * Follows a migration.
     *
     * @param listener told the counts so far, after every 1,000 documents at most
     * @return the option
     */
    public static Option.Migrate onProgress(Consumer<? super MigrationReport> listener) {
        requireNonNull(listener, "listener");
        return setting(Setting.ON_PROGRESS, progress -> listener.accept(new MigrationReport(progress)));
    }

    /**
     * Hears of every document that a migration leaves as it was, where its report keeps the first 1,000.
     *
     * @param listener told of each
     * @return the option
     */
    public static Option.Migrate onFailure(Consumer<? super InvalidDocument> listener) {
        requireNonNull(listener, "listener");
        return setting(Setting.ON_FAILURE, failure -> listener.accept(new InvalidDocument(failure)));
    }

    /**
     * Ends a migration early. What it has written stays, and another run does the rest.
     *
     * @param condition asked with the counts so far, after every 1,000 documents at most
     * @return the option
     */
    public static Option.Migrate stopWhen(Predicate<? super MigrationReport> condition) {
        requireNonNull(condition, "condition");
        return setting(Setting.STOP_WHEN, progress -> condition.test(new MigrationReport(progress)));
    }
}
