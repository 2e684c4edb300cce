package dev.urva.mongo.internal.save;

import static java.util.Objects.requireNonNull;

import dev.urva.error.DocumentNotFoundException;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.ValidationException;
import dev.urva.error.VersionConflictException;
import dev.urva.hook.Event;
import dev.urva.internal.change.Immutables;
import dev.urva.internal.change.Revision;
import dev.urva.internal.codec.Renewal;
import dev.urva.internal.hook.Hooks;
import dev.urva.internal.lifecycle.Checkpoint;
import dev.urva.internal.lifecycle.Children;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.lifecycle.ValueValidator;
import dev.urva.internal.path.ErrorSources;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.DocImpl;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.check.CheckedWrite;
import dev.urva.mongo.internal.executor.WriteExecutor;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.stamp.ValueStamps;
import dev.urva.mongo.internal.stamp.Versions;
import dev.urva.mongo.internal.store.Baselines.Baseline;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.UnseenReferences;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.function.Consumer;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * One save on its way through its steps: its last write's outcome, validation, pre hooks, the write, post hooks. Documents and mapped
 * objects differ only in where their earlier state comes from.
 */
public abstract sealed class Save permits DocSave, ObjectSave {
    final WriteExecutor executor;
    final Store<?> store;
    final Settings settings;
    final Stamper stamper;

    /** The value as the steps so far have left it. */
    Object value;

    /** Whether the write is on condition that the whole document is one that has just been read. */
    boolean isPinned;

    final Object given;

    /** An item of {@code insertMany} or {@code bulkWrite} is always validated in full, and runs no save hooks. */
    private final boolean isBatchInsert;

    private final Hooks hooks;
    private final Children children = new Children(Event.SAVE);
    private @Nullable Recovery recovery;
    private @Nullable Updater updater;
    private @Nullable Insertion insertion;
    private boolean putsBack = true;
    private boolean isWritten;
    private boolean validates;

    private record Insertion(CheckedWrite write, SentWrite.Insert sent) {}

    Save(WriteExecutor executor, Object given, @Nullable Stamper ofBatch) {
        this.executor = executor;
        this.given = given;
        store = executor.store();
        settings = executor.settings();
        store.requireKnown(given);
        value = given;
        isBatchInsert = ofBatch != null;
        stamper = ofBatch == null ? store.stamper(settings) : ofBatch.keepingGiven();
        hooks = isBatchInsert ? Hooks.NONE : store.basePlan.planOf(given).spec.hooks;
    }

    /** {@code ofBatch} is for a new value among others, which all get one time unless they bring their own. */
    public static Save of(WriteExecutor executor, Object given, @Nullable Stamper ofBatch) {
        return given instanceof DocImpl doc
                ? new DocSave(executor, doc, ofBatch)
                : new ObjectSave(executor, given, ofBatch);
    }

    /** Saves one value alone. With {@code read}, it writes only if that is still the stored document, and otherwise returns null. */
    public static <T> @Nullable T run(
            Store<T> store, Settings settings, T given, boolean insertOnly, @Nullable RawBsonDocument read) {
        Save save = of(new WriteExecutor(store, store.forSave(settings)), given, null);
        save.isPinned = read != null;
        try {
            if (save.validate(insertOnly, read, true) && !save.write(read)) {
                save.abandon();
                return null;
            }
            save.finish();
            return store.type.cast(save.value);
        } catch (RuntimeException e) {
            throw save.failed(e);
        }
    }

    /** Finds the value's earlier state. {@code read} is its stored document, if that has just been read. */
    abstract void open(boolean insertOnly, @Nullable RawBsonDocument read, boolean mayPresume);

    abstract boolean isNew();

    abstract @Nullable PendingWrite noteOn(Object owner);

    /** Keeps a note under a value, in place of any other; null keeps none. */
    abstract void keep(Object owner, @Nullable PendingWrite note);

    /** Returns the value that validation and the hooks begin with. */
    Object begin() {
        return value;
    }

    abstract ValueValidator validator();

    /** How far an insert of the value can claim a document with its id. */
    abstract SentWrite.Claim claim();

    /** Works out the update that stores what the hooks left. */
    abstract SaveUpdate draft();

    /** Works it out again for a newer stored state, and throws if the two clash. */
    abstract SaveUpdate redraft(SaveUpdate missed, RawBsonDocument current);

    /** Carries edits over to a newer stored state, and throws if the two clash. {@code renews} also brings that into today's form. */
    final SaveUpdate carried(SaveUpdate missed, RawBsonDocument current, boolean renews) {
        Plan plan = missed.edits().plan();
        BsonDocument now = renews ? Renewal.of(plan, current) : Bsons.tree(current);
        Revision carried =
                missed.pinsVersion() && !Versions.areSame(plan, missed.edits().base(), now)
                        ? null
                        : missed.edits().onto(now);
        if (carried == null) {
            throw conflict();
        }
        requireImmutablesKept(carried);
        return renews
                ? missed.renewing(current, carried)
                : new SaveUpdate(missed.value(), carried, missed.pinsVersion(), missed.seen());
    }

    static void requireImmutablesKept(Revision revision) {
        Plan plan = revision.plan();
        if (plan.summary().hasImmutables) {
            Immutables.refuse(Immutables.changed(plan.root(), "", Bsons.tree(revision.base()), revision.outcome()));
        }
    }

    /** Returns a switch: true makes a document the value's baseline, and false restores the present one. */
    abstract Consumer<Boolean> baselineSwitch(@Nullable BsonDocument stored);

    /** Whether the draft stores more than the value shows, which validation has therefore not seen. */
    boolean storesUnseen() {
        return false;
    }

    /** Whether the value was validated, at a level where the check step does not judge what is stored. */
    final boolean checksMerge() {
        return validates && !settings.enforces();
    }

    /** Throws if a save that has nothing to write must not succeed. */
    void confirmIdle(SaveUpdate draft) {}

    /** Whether its changes are edits that hold whatever others have stored, and not the difference from what was just read. */
    abstract boolean remembersEdits();

    final boolean isDoc() {
        return this instanceof DocSave;
    }

    /** Takes the steps before the write. Returns false if this save only repeats one that failed but was stored. */
    private boolean validate(boolean insertOnly, @Nullable RawBsonDocument read, boolean mayPresume) {
        recovery = new Recovery(this, given);
        value = recovery.resumed();
        if (recovery.isCompleted()) {
            if (!isBatchInsert) {
                children.of(store.basePlan, value);
            }
            return false;
        }
        open(
                insertOnly || recovery.unstoredInsert() != null,
                read,
                mayPresume && !isRepeat() && store.rules(settings, true) == store.basePlan);
        value = Checkpoint.reunited(store.basePlan, given, validated());
        if (isNew()) {
            store.baselines.partials.requireInsertable(store, given);
        } else {
            Baseline baseline = remembersEdits() ? store.baselines.of(store.basePlan, given) : null;
            store.baselines.partials.requireRestKept(store, given, value, read, baseline, isPinned);
        }
        return true;
    }

    final Recovery recovery() {
        return requireNonNull(recovery);
    }

    /** Whether an earlier write of the value has left a note on it. */
    public final boolean isRepeat() {
        return recovery().isRepeat();
    }

    private Object validated() {
        Plan rules = isNew() ? store.rules(settings, true) : store.plan;
        validates = isBatchInsert
                || settings.enforces()
                || (store.plan.spec.validateBeforeSave && !settings.get(Setting.SKIP_VALIDATION));
        if (validates) {
            Lifecycle.requireUnstamped(rules, given);
        }

        if (isBatchInsert) {
            return validator().forWrite(rules, settings.enforces(), begin(), Validation.Depth.STORED, null);
        }
        boolean modifiedOnly = !settings.enforces()
                && (settings.get(Setting.MODIFIED_ONLY) || store.basePlan.planOf(given).spec.validateModifiedOnly);
        Validation.Depth depth = modifiedOnly ? Validation.Depth.MODIFIED : Validation.Depth.FULL;
        // As in Mongoose, a document that is invalid keeps what the validate hooks did to it.
        putsBack = !isDoc();
        return validator().forWrite(rules, settings.enforces(), begin(), validates ? depth : null, valid -> {
            putsBack = true;
            return hooks.pre(Event.SAVE, children.pre(store.basePlan, valid));
        });
    }

    /** Returns false if the stored document is no longer the one that was {@code read}. */
    boolean write(@Nullable RawBsonDocument read) {
        if (read != null) {
            return new Updater(this).sendIfUnchanged(read, false);
        }
        workOut();
        send();
        return true;
    }

    /** For a batch: takes the steps before the write, and works that out. Returns false if the value is stored already. */
    public final boolean prepare(boolean insertOnly, @Nullable RawBsonDocument read) {
        boolean needsWrite = validate(insertOnly, read, false);
        if (needsWrite) {
            workOut();
        }
        return needsWrite;
    }

    private void workOut() {
        if (!isNew()) {
            updater = new Updater(this);
            return;
        }
        // A document gets its times after its hooks, as in Mongoose.
        value = isDoc() ? ValueStamps.ofNew(store.plan, value, stamper) : value;
        ValueStamps.requireId(store.plan, value);
        Plan plan = store.basePlan.planOf(value);
        RawBsonDocument bytes = UnseenReferences.encodeWhole(store, given, value);
        SentWrite.Insert earlier = recovery().unstoredInsert();
        SentWrite.Claim claim = claim();
        // The server would make up an id, and a repeat could not be told from a new value.
        if (plan.slotOf(Plan.ID) < 0 && !bytes.containsKey(Plan.ID)) {
            BsonDocument withId = new BsonDocument(Plan.ID, earlier == null ? new BsonObjectId() : earlier.id());
            withId.putAll(bytes);
            bytes = Bsons.raw(withId);
            claim = SentWrite.Claim.OWN_ID;
        }
        Operation insert = new Operation.Insert(bytes, !isDoc() || !ValueStamps.mayBreakRules(plan));
        Settings own = isBatchInsert ? settings : settings.with(Setting.REWRITTEN, true);
        CheckedWrite write = executor.prepare(new Write(plan, own, Match.NONE, insert));
        // What is found under the id may now be the earlier try, with other content.
        insertion =
                new Insertion(write, new SentWrite.Insert(bytes, earlier == null ? claim : SentWrite.Claim.FREE_ID));
        recovery().checkpoint.seal(bytes);
        if (isBatchInsert) {
            // The value may be in its batch twice, so it shows no change until it is reported as written.
            recovery().checkpoint.setStored(false);
        }
    }

    /** Returns the write as it can share a command with others; null if there is none, or it must go alone. */
    public final @Nullable CheckedWrite inBatch() {
        return insertion != null ? insertion.write() : requireNonNull(updater).inBatch();
    }

    /** Whether there is nothing to write. */
    public final boolean isIdle() {
        return insertion == null && (updater == null || updater.isIdle());
    }

    /** Sends the write alone, with whatever else that takes. */
    public final void send() {
        if (insertion == null) {
            requireNonNull(updater).send();
            return;
        }
        WriteOutcome outcome = executor.run(insertion.write());
        recovery().reportAndLook(value, insertion.sent(), outcome);
        if (outcome.error() instanceof UniqueViolationException && !store.isInTransaction()) {
            recovery().requireStillUnstored();
        }
        outcome.orThrow();
    }

    /** Tells the value what became of its write in a batch. */
    public final void report(WriteOutcome outcome) {
        if (insertion != null) {
            recovery().report(value, insertion.sent(), outcome);
        } else {
            requireNonNull(updater).report(outcome);
        }
    }

    /** Returns the value as it is if it was stored. */
    public final Object value() {
        return value;
    }

    /** Reads a document again, and throws if it is gone or has become another subtype. */
    final RawBsonDocument current(BsonDocument read) {
        RawBsonDocument current =
                store.driver(settings).current(store.scope.keyOf(read).filter());
        if (current == null || !store.scope.includes(current)) {
            throw new DocumentNotFoundException(store.collectionName, id());
        }
        return current;
    }

    final @Nullable Object id() {
        return store.basePlan.valueOf(value, Plan.ID);
    }

    public final VersionConflictException conflict() {
        return new VersionConflictException(store.collectionName, id());
    }

    /** Runs the post hooks. */
    public final void finish() {
        isWritten = true;
        children.post();
        hooks.post(Event.SAVE, value);
        recovery().reported();
    }

    /** Ends a save whose caller will not get its value: one that was written can be tried again, and any other is taken back. */
    public final void abandon() {
        if (recovery != null && !recovery.isCompleted()) {
            recovery.unreported();
            if (putsBack) {
                recovery.checkpoint.abandonUnlessSealed();
            }
        }
    }

    /** Ends the save after an error in any step, and returns what to throw. */
    public final RuntimeException failed(RuntimeException cause) {
        abandon();
        RuntimeException error = isWritten ? cause : children.failed(cause);
        if (!isWritten && error instanceof ValidationException) {
            error = executor.endTransaction(error);
        }
        return hooks.failed(Event.SAVE, given, ErrorSources.noted(error, store.basePlan));
    }
}
