package dev.urva.mongo.internal.check;

import com.mongodb.MongoServerException;
import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationResult;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.guard.GuardedWrite;
import dev.urva.mongo.internal.guard.Overwrite;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.preview.Shown;
import dev.urva.mongo.internal.send.WriteSender;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * A write that has passed the checks that need no stored document, with those that are left for when it is sent.
 *
 * @param overwrites where immutable values are at stake
 * @param invalidInsert for an upsert that is sent as it is, why the document that it would insert must not be stored
 * @param parts if subtypes need different writes, each one's; the write itself is then only for an upsert's insert
 */
public record CheckedWrite(
        Write write,
        Route route,
        List<Overwrite> overwrites,
        @Nullable ValidationResult invalidInsert,
        List<CheckedWrite> parts) {
    /** BadValue, TypeMismatch and PathNotViable, with which operators refuse what is stored. */
    private static final Set<Integer> UNFIT_VALUE = Set.of(2, 14, 28);

    /** Joins the writes of one update that differs by subtype. */
    public static CheckedWrite of(List<CheckedWrite> parts) {
        CheckedWrite main = Collections.max(
                parts,
                Comparator.comparing((CheckedWrite part) -> part.write.upsert())
                        .thenComparing(part -> part.route.way()));
        return main.with(main.write, parts);
    }

    CheckedWrite with(Write other, List<CheckedWrite> otherParts) {
        return new CheckedWrite(other, route, overwrites, invalidInsert, otherParts);
    }

    /** Returns the write for those of its documents that meet a further condition. It inserts nothing. */
    public CheckedWrite onlyIf(BsonDocument condition) {
        return with(write.onlyIf(condition), parts);
    }

    /** The embedded server has no pipeline updates, nor the expressions that guards are made of. */
    boolean hasGuardOn(Store<?> store) {
        return way() == Route.Way.GUARDS && !store.backend.server().isEmbedded();
    }

    /** Whether a preview may yet find a way after the server has refused the write, which was sent with its guard if it has one. */
    boolean needsPreviewAfter(@Nullable RuntimeException error) {
        return (way() == Route.Way.GUARDS && GuardedWrite.mayComeFromGuard(write, error))
                || (route.mayFail()
                        && error instanceof MongoServerException server
                        && UNFIT_VALUE.contains(server.getCode()));
    }

    public CheckedWrite withoutUpsert() {
        return with(write.withoutUpsert(), parts);
    }

    public CheckedWrite onlyInserting() {
        return with(write.onlyInserting(), List.of());
    }

    public Route.Way way() {
        return route.way();
    }

    /** Whether it takes steps of its own, so that it cannot share a command with others. */
    boolean standsAlone() {
        return write.settings().get(Setting.SENT_ALONE)
                || write.outdated() != null
                || !parts.isEmpty()
                || invalidInsert != null
                || !WriteSender.fitsOneCommand(write)
                || (way() == Route.Way.VALUES && !overwrites.isEmpty())
                || (write.many() && (way() != Route.Way.VALUES || route.mayFail()));
    }

    /** Whether the write can go to the server as it is. */
    public boolean isPlain() {
        return way() == Route.Way.VALUES && !route.mayFail() && !standsAlone();
    }

    /** Throws if a shown outcome has other immutable values than its document. */
    void requireImmutablesKept(Store<?> store, Shown shown) {
        BsonDocument after = shown.after();
        for (Overwrite each : overwrites) {
            String changed = after == null ? null : each.changed(shown.before(), after);
            if (changed != null) {
                throw new StrictModeException(
                        changed,
                        "is immutable (document " + Display.of(new OutcomeCheck(store).idToShow(shown.before()))
                                + " in `" + store.collectionName + "`)"
                                + (write.operation() instanceof Operation.Replace
                                        ? "; a replacement must repeat it, as null keeps only a top-level value of its own class"
                                        : ""));
            }
        }
    }
}
