package dev.urva.mongo.internal.store;

import static dev.urva.mongo.internal.settings.Setting.COLLATION;
import static dev.urva.mongo.internal.settings.Setting.HINT_NAME;

import com.mongodb.client.model.DeleteOptions;
import com.mongodb.client.model.FindOneAndDeleteOptions;
import com.mongodb.client.model.FindOneAndReplaceOptions;
import com.mongodb.client.model.FindOneAndUpdateOptions;
import com.mongodb.client.model.ReplaceOneModel;
import com.mongodb.client.model.ReplaceOptions;
import com.mongodb.client.model.ReturnDocument;
import com.mongodb.client.model.UpdateManyModel;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.model.WriteModel;
import dev.urva.mongo.internal.settings.Settings;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** An operation's settings as the driver's options for each kind of write. */
record WriteOptions(
        Settings settings,
        @Nullable BsonDocument hint,
        @Nullable BsonDocument sort) {
    UpdateOptions update(Write write) {
        return new UpdateOptions()
                .upsert(write.upsert())
                .collation(settings.get(COLLATION))
                .hint(hint)
                .hintString(settings.get(HINT_NAME))
                .arrayFilters(arrayFilters(write));
    }

    ReplaceOptions replace(Write write) {
        return new ReplaceOptions()
                .upsert(write.upsert())
                .collation(settings.get(COLLATION))
                .hint(hint)
                .hintString(settings.get(HINT_NAME));
    }

    DeleteOptions delete() {
        return new DeleteOptions().collation(settings.get(COLLATION)).hint(hint).hintString(settings.get(HINT_NAME));
    }

    FindOneAndUpdateOptions findAndUpdate(Write write, ReturnDocument image, @Nullable BsonDocument projection) {
        return new FindOneAndUpdateOptions()
                .upsert(write.upsert())
                .returnDocument(image)
                .projection(projection)
                .sort(sort)
                .collation(settings.get(COLLATION))
                .hint(hint)
                .hintString(settings.get(HINT_NAME))
                .maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS)
                .arrayFilters(arrayFilters(write));
    }

    FindOneAndReplaceOptions findAndReplace(Write write, ReturnDocument image, @Nullable BsonDocument projection) {
        return new FindOneAndReplaceOptions()
                .upsert(write.upsert())
                .returnDocument(image)
                .projection(projection)
                .sort(sort)
                .collation(settings.get(COLLATION))
                .hint(hint)
                .hintString(settings.get(HINT_NAME))
                .maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS);
    }

    FindOneAndDeleteOptions findAndDelete(@Nullable BsonDocument projection) {
        return new FindOneAndDeleteOptions()
                .projection(projection)
                .sort(sort)
                .collation(settings.get(COLLATION))
                .hint(hint)
                .maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS);
    }

    WriteModel<RawBsonDocument> modelOf(Write write) {
        BsonDocument filter = write.filter();
        if (write.isReplacement()) {
            return new ReplaceOneModel<>(
                    filter, write.replacement(), replace(write).sort(sort));
        }
        UpdateOptions options = update(write).sort(sort);
        if (write.change() instanceof BsonDocument update) {
            return write.many()
                    ? new UpdateManyModel<>(filter, update, options)
                    : new UpdateOneModel<>(filter, update, options);
        }
        return write.many()
                ? new UpdateManyModel<>(filter, write.pipeline(), options)
                : new UpdateOneModel<>(filter, write.pipeline(), options);
    }

    private static @Nullable List<BsonDocument> arrayFilters(Write write) {
        return write.arrayFilters().isEmpty() ? null : write.arrayFilters();
    }
}
