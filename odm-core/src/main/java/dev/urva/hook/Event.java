package dev.urva.hook;

import dev.urva.document.Doc;

/**
 * Something that a model does, around which hooks run.
 *
 * @param <C> what a hook receives
 */
public abstract sealed class Event<C> {
    /** Validation of a document or subdocument, by {@code validate()}, a save, a replace or a batch. */
    public static final Lifecycle VALIDATE = new Lifecycle("validate");
    /** A save. Validation is its first pre hook. */
    public static final Lifecycle SAVE = new Lifecycle("save");
    /** A document or subdocument arriving from a query. */
    public static final Lifecycle LOAD = new Lifecycle("load");
    /** {@code delete} of one document, around the hooks of {@link #DELETE_ONE}. It runs on the document's subdocuments too. */
    public static final Lifecycle DELETE = new Lifecycle("delete");

    /** {@code find} and {@code page}. Post hooks run once the cursor is open. */
    public static final Operation<Query> FIND = new Operation<>("find");
    /** {@code findOne}, {@code findById} and {@code exists}. */
    public static final Operation<Query> FIND_ONE = new Operation<>("findOne");
    /** {@code count} and {@code estimatedCount}. */
    public static final Operation<Query> COUNT = new Operation<>("count");
    /** {@code distinct}. */
    public static final Operation<Query> DISTINCT = new Operation<>("distinct");
    /** {@code aggregate}. The filter starts empty; if a hook fills it, it becomes a leading {@code $match}. */
    public static final Operation<Query> AGGREGATE = new Operation<>("aggregate");
    /** {@code updateOne}, and {@code update} without {@code multi()}. */
    public static final Operation<Query> UPDATE_ONE = new Operation<>("updateOne");
    /** {@code updateMany}, and {@code update} with {@code multi()}. */
    public static final Operation<Query> UPDATE_MANY = new Operation<>("updateMany");
    /** {@code replaceOne}. */
    public static final Operation<Query> REPLACE_ONE = new Operation<>("replaceOne");
    /** {@code findOneAndUpdate}. */
    public static final Operation<Query> FIND_ONE_AND_UPDATE = new Operation<>("findOneAndUpdate");
    /** {@code findOneAndReplace}. */
    public static final Operation<Query> FIND_ONE_AND_REPLACE = new Operation<>("findOneAndReplace");
    /** {@code findOneAndDelete}. */
    public static final Operation<Query> FIND_ONE_AND_DELETE = new Operation<>("findOneAndDelete");
    /** {@code deleteOne}. */
    public static final Operation<Query> DELETE_ONE = new Operation<>("deleteOne");
    /** {@code deleteMany}. */
    public static final Operation<Query> DELETE_MANY = new Operation<>("deleteMany");
    /** {@code insertMany}. Its items run validate hooks, but no save hooks. */
    public static final Operation<Batch> INSERT_MANY = new Operation<>("insertMany");
    /** {@code bulkWrite}. Its items run validate hooks, but no save or query hooks. */
    public static final Operation<Batch> BULK_WRITE = new Operation<>("bulkWrite");

    private final String name;

    private Event(String name) {
        this.name = name;
    }

    /** {@return the event's name, as Mongoose would spell it} */
    @Override
    public String toString() {
        return name;
    }

    /** An event in the life of one document. In a typed model its hooks receive the object. */
    public static final class Lifecycle extends Event<Doc> {
        private Lifecycle(String name) {
            super(name);
        }
    }

    /**
     * An operation on the collection.
     *
     * @param <C> what a hook receives
     */
    public static final class Operation<C> extends Event<C> {
        private Operation(String name) {
            super(name);
        }
    }
}
