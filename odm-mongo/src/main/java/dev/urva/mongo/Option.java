package dev.urva.mongo;

import dev.urva.hook.QueryOption;

/** An option of an operation, from {@link Options}. Its type says which operations take it. */
public sealed interface Option extends QueryOption {
    /** For {@code find}, {@code findOne}, {@code findById} and {@code page}. */
    sealed interface Find extends Option {}

    /** For {@code count}, {@code exists}, {@code distinct} and {@code aggregate}, and for finds. */
    sealed interface Read extends Find {}

    /** For {@code patch}, which takes {@code onlyPaths(..)} as well as what {@code save} takes. */
    sealed interface Patch extends Option {}

    /** For {@code save}, {@code insert}, {@code create} and {@code modify}. */
    sealed interface Save extends Patch {}

    /** For {@code update}, which takes {@code multi()} as well as what {@code updateOne} takes. */
    sealed interface Multi extends Option {}

    /** For {@code updateOne}, {@code updateMany} and {@code replaceOne}. */
    sealed interface Update extends Multi {}

    /** For {@code findOneAndUpdate}, {@code findOneAndReplace} and {@code findOneAndDelete}. */
    sealed interface Modify extends Option {}

    /** For {@code delete}, {@code deleteOne} and {@code deleteMany}. */
    sealed interface Delete extends Option {}

    /** For {@code insertMany}, {@code saveAll} and {@code bulkWrite}. */
    sealed interface Batch extends Option {}

    /** For {@code watch}. */
    sealed interface Watch extends Option permits OptionValue, Loading {}

    /** For {@code syncIndexes}. */
    sealed interface Sync extends Option permits OptionValue {}

    /** For {@code syncValidator}. */
    sealed interface Validator extends Option permits OptionValue {}

    /** For whatever takes a filter. */
    sealed interface Matching extends Read, Update, Modify, Delete permits OptionValue {}

    /** For whatever returns documents. */
    sealed interface Shaping extends Find, Modify permits OptionValue {}

    /** For whatever may insert or address array elements while it updates. */
    sealed interface Updating extends Update, Modify permits OptionValue {}

    /** A level of checking, for whatever stores values. */
    sealed interface Checking extends Save, Update, Modify, Batch permits OptionValue {}

    /** For every write. */
    sealed interface Writing extends Save, Update, Modify, Delete, Batch, Migrate permits OptionValue {}

    /** For {@code migrate}. */
    sealed interface Migrate extends Option {}

    /** For the finds, {@code page} and {@code watch}. */
    sealed interface Loading extends Find, Watch permits OptionValue {}

    /** For whatever stores values, and so validates and stamps them. */
    sealed interface Validating extends Save, Update, Modify, Batch permits OptionValue {}

    /** For whatever runs query or batch hooks. */
    sealed interface Hooking extends Read, Update, Modify, Delete, Save, Batch permits OptionValue {}
}
