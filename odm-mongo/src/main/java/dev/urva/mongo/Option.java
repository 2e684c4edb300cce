package dev.urva.mongo;

import dev.urva.hook.QueryOption;

/**
 * An option of an operation, from {@link Options}. Each operation takes one of the types here, and an option has a type below those of
 * all operations that obey it. So one that does not apply does not compile.
 */
public sealed interface Option extends QueryOption {
    /** For {@code find}, {@code findOne}, {@code findById} and {@code populate}. */
    sealed interface Find extends Option {}

    /** For a {@code find} into a smaller class, which is itself the projection. */
    sealed interface FindAs extends Find {}

    /** For {@code page}, which sets its own limit. */
    sealed interface Page extends Find {}

    /** For {@code aggregate}. */
    sealed interface Aggregate extends FindAs, Page {}

    /** For {@code count}, {@code estimatedCount}, {@code exists} and {@code distinct}. */
    sealed interface Read extends Aggregate {}

    /** For {@code watch}. */
    sealed interface Watch extends Option {}

    /** For {@code patch}. */
    sealed interface Patch extends Option {}

    /** For {@code modify}. */
    sealed interface Modify extends Patch {}

    /** For {@code save}, {@code insert} and {@code create}. */
    sealed interface Save extends Modify {}

    /** For {@code update} and {@code explainUpdate}. */
    sealed interface Multi extends Option {}

    /** For {@code updateOne} and {@code updateMany} with operators. */
    sealed interface Update extends Multi {}

    /** For {@code replaceOne}, and for an update by a pipeline. */
    sealed interface Replace extends Update {}

    /** For {@code findOneAndUpdate} with operators. */
    sealed interface FindAndUpdate extends Option {}

    /** For {@code findOneAndReplace}, and for {@code findOneAndUpdate} by a pipeline. */
    sealed interface FindAndReplace extends FindAndUpdate {}

    /** For {@code findOneAndDelete}. */
    sealed interface FindAndDelete extends FindAndReplace {}

    /** For {@code delete}, {@code deleteOne} and {@code deleteMany}. */
    sealed interface Delete extends Option {}

    /** For {@code insertMany} and {@code bulkWrite}. */
    sealed interface Batch extends Option {}

    /** For {@code saveAll}. */
    sealed interface SaveAll extends Batch {}

    /** For {@code migrate}. */
    sealed interface Migrate extends Option {}

    /** For {@code syncIndexes}. */
    sealed interface Sync extends Option permits OptionValue {}

    /** For {@code syncValidator}. */
    sealed interface Validator extends Option permits OptionValue {}

    /** For whatever takes a filter. */
    sealed interface Matching extends Read, Replace, FindAndDelete, Delete permits OptionValue {}

    /** For whatever returns the model's own values. */
    sealed interface Shaping extends Page, FindAndDelete {}

    /** For whatever returns documents. */
    sealed interface Selecting extends Shaping, FindAs permits OptionValue {}

    /** For the finds, {@code page} and {@code watch}. */
    sealed interface Loading extends FindAs, Page, Watch permits OptionValue {}

    /** For updates with operators. */
    sealed interface Updating extends Update, FindAndUpdate permits OptionValue {}

    /** For updates and replacements. */
    sealed interface Upserting extends Replace, FindAndReplace permits OptionValue {}

    /** For whatever stores values, and so validates and stamps them. */
    sealed interface Validating extends Save, Replace, FindAndReplace, SaveAll {}

    /** A level of checking. */
    sealed interface Checking extends Validating permits OptionValue {}

    /** For every write. */
    sealed interface Writing extends Save, Replace, FindAndDelete, Delete, SaveAll, Migrate permits OptionValue {}

    /** For whatever runs query or batch hooks. */
    sealed interface Hooking extends Read, Modify, Replace, FindAndDelete, Delete, Batch permits OptionValue {}

    /** For the writes that store values and run no save hooks. */
    sealed interface SkippingSaveHooks extends Replace, FindAndReplace, Batch permits OptionValue {}
}
