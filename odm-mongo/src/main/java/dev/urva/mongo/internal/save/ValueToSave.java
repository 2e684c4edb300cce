package dev.urva.mongo.internal.save;

import dev.urva.error.DocumentNotFoundException;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.lifecycle.ValueValidator;
import dev.urva.internal.track.DocImpl;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** What is being saved. Documents and mapped objects differ only in where their earlier state comes from. */
sealed interface ValueToSave permits DocToSave, ObjectToSave {
    /** Opens a value for a save. {@code read} is its stored document, if that has just been read. */
    static ValueToSave of(Saving saving, Object value, @Nullable RawBsonDocument read, boolean mayPresume) {
        return value instanceof DocImpl doc
                ? new DocToSave(saving, doc)
                : ObjectToSave.of(saving, value, read, mayPresume);
    }

    /** How values are being saved, and at what time. */
    record Saving(Store<?> store, Settings settings, boolean insertOnly, Stamper stamper) {
        /** Reads a document again, and throws if it is gone or has become another subtype. */
        RawBsonDocument current(BsonDocument read, @Nullable Object id) {
            RawBsonDocument current =
                    store.wire(settings).current(store.scope.keyOf(read).filter());
            if (current == null || !store.scope.includes(current)) {
                throw new DocumentNotFoundException(store.collectionName, id);
            }
            return current;
        }
    }

    /** Whether its changes are edits that hold whatever others have stored, and not the difference from what was just read. */
    boolean remembersEdits();

    Saving saving();

    boolean isNew();

    /** Returns the value that validation and the hooks begin with. */
    Object begin();

    default Validation.Depth depth() {
        return Validation.Depth.FULL;
    }

    ValueValidator validator();

    /** Returns the value to insert, given what the hooks left. */
    Object complete(Object value);

    /** How far an insert of the value can claim a document with its id. */
    SentWrite.Claim claim(Object value);

    /** The stored document, if it is only presumed from an earlier load; null if it is known. */
    default @Nullable RawBsonDocument presumed() {
        return null;
    }

    /** Reads the stored document in place of the presumed one, and returns the value to go on with. */
    default Object verify(Object value) {
        return value;
    }

    /** Works out the update that stores what the hooks left. */
    SaveUpdate draft(Object value);

    /** Throws if a save that has nothing to write must not succeed. */
    default void confirmIdle(SaveUpdate draft) {}

    /** Works it out again for a newer stored state, and throws if the two clash. */
    SaveUpdate redraft(SaveUpdate missed, RawBsonDocument current);
}
