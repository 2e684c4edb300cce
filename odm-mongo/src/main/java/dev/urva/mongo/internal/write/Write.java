package dev.urva.mongo.internal.write;

import static dev.urva.mongo.internal.settings.Setting.RETURN_UPDATED;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * One insert, update, replacement or delete, as plain BSON. Every public write method comes down to these.
 *
 * @param plan that of the model, or of the one subtype that the filter names
 * @param projection null unless the write returns its document; empty for all of it
 * @param outdated what must be brought into today's form first, which the renew step works out
 */
public record Write(
        Plan plan,
        Settings settings,
        Match match,
        Operation operation,
        @Nullable BsonDocument projection,
        @Nullable Outdated outdated) {
    /**
     * What a write would miss in some of its matches.
     *
     * @param matches finds those
     * @param fields the top-level fields that may have former names
     * @param arrays those that the operator {@code $} is for, which may be only a default
     */
    public record Outdated(BsonDocument matches, Set<String> fields, Set<String> arrays) {}

    public Write(Plan plan, Settings settings, Match match, Operation operation) {
        this(plan, settings, match, operation, null, null);
    }

    /** The filter to send, but for the condition that the whole document is unchanged. */
    public BsonDocument filter() {
        return Clauses.both(match.sent(), match.preconditions());
    }

    public boolean many() {
        return match.many();
    }

    public boolean upsert() {
        return match.upsert();
    }

    /** Whether it is a save's update. A miss then means that the document is not as it was read. */
    public boolean isEdit() {
        return operation instanceof Operation.Edit;
    }

    /** Whether it returns only the matched element of an array. The server then takes no expression or schema in the filter. */
    public boolean projectsByPosition() {
        return projection != null
                && !settings.get(RETURN_UPDATED)
                && projection.keySet().stream().anyMatch(path -> path.endsWith(".$"));
    }

    public List<BsonDocument> pipeline() {
        return operation.body().asArray().stream().map(BsonValue::asDocument).toList();
    }

    public Write with(Match other) {
        return new Write(plan, settings, other, operation, projection, outdated);
    }

    public Write with(Operation other) {
        return new Write(plan, settings, match, other, projection, outdated);
    }

    public Write after(Outdated renewal) {
        return new Write(plan, settings, match, operation, projection, renewal);
    }

    /** Returns the write that also returns its document, as it was or as it then is. Null stands for all fields. */
    public Write returning(boolean updated, @Nullable BsonDocument fields) {
        return new Write(
                plan,
                settings.with(RETURN_UPDATED, updated),
                match,
                operation,
                fields != null ? fields : new BsonDocument(),
                outdated);
    }

    /** Returns the write for those of its documents that meet a further condition. It inserts nothing. */
    public Write onlyIf(BsonDocument condition) {
        return with(match.narrowed(condition, many(), false));
    }

    /** Returns the write with other operators or stages. A replacement stays as it is. */
    public Write sending(BsonValue body) {
        if (operation instanceof Operation.Update update) {
            return with(new Operation.Update(
                    body.asDocument(),
                    // The server refuses array filters once positions have taken their place.
                    Effect.of(body.asDocument()).stream()
                                    .anyMatch(effect -> effect.path().contains(".$["))
                            ? update.arrayFilters()
                            : List.of(),
                    update.assignments(),
                    update.subtypes(),
                    update.stamper()));
        }
        return operation instanceof Operation.Pipeline ? with(new Operation.Verbatim(body)) : this;
    }

    /** Returns the write for one of its matches, if that is still as it was read. A projection may need the filter, for a text score. */
    public Write pinnedTo(DocumentKey key, BsonDocument stored) {
        BsonDocument sent = projection == null ? key.anySubtype() : Clauses.both(filter(), key.anySubtype());
        Settings byId =
                settings.with(Setting.SORT, null).with(Setting.HINT, null).with(Setting.HINT_NAME, null);
        return new Write(
                plan,
                byId,
                new Match(key, match.cast(), sent, new BsonDocument(), Bsons.raw(stored), false, false),
                operation,
                projection,
                null);
    }

    /** Returns the write with a filter from which an upsert takes each value once, and neither an element nor a null that a save would leave out. */
    public Write withSoundSeed() {
        return upsert()
                ? with(match.withFilters(
                        match.cast(),
                        FixedValues.fixingOnce(
                                match.sent(),
                                (path, value) -> value.isNull() ? omitsNullAt(path) : isElementAt(path, value))))
                : this;
    }

    private boolean omitsNullAt(String path) {
        // An upsert must name its shard.
        return NullFields.areOmittedAt(plan, path) && !plan.spec.shardKey.contains(path);
    }

    /** The server would store an element in the place of its array. An update with {@code $} needs the filter as it is, and cannot insert. */
    private boolean isElementAt(String path, BsonValue value) {
        return !value.isNull()
                && !value.isArray()
                && plan.resolve(path).node() instanceof ArrayNode
                && !(operation instanceof Operation.Update update
                        && Effect.of(update.body()).stream().anyMatch(effect -> (effect.path() + ".").contains(".$.")));
    }

    /** Returns the values that an upsert's filter gives to its new document. */
    public Map<String, BsonValue> seeds() {
        Map<String, BsonValue> seeds = FixedValues.of(match.cast());
        seeds.entrySet().removeIf(seed -> seed.getValue().isNull() && omitsNullAt(seed.getKey()));
        seeds.replaceAll((path, value) -> isElementAt(path, value)
                ? new BsonArray(Clauses.of(match.cast())
                        .flatMap(clause ->
                                Stream.ofNullable(FixedValues.of(clause).get(path)))
                        .distinct()
                        .toList())
                : value);
        return seeds;
    }

    /** Returns those that the server does not find, as the filter that is sent allows for several forms of them. */
    public Map<String, BsonValue> lostSeeds() {
        Map<String, BsonValue> lost = seeds();
        lost.keySet().removeAll(FixedValues.of(match.sent()).keySet());
        return lost;
    }

    public Write withoutUpsert() {
        return onlyIf(new BsonDocument());
    }

    /** Returns an upsert that matches nothing, and so inserts. */
    public Write onlyInserting() {
        return with(match.narrowed(Clauses.exists(Plan.ID, false), many(), true));
    }
}
