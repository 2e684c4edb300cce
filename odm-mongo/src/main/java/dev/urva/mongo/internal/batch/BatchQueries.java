package dev.urva.mongo.internal.batch;

import static java.util.Objects.requireNonNull;

import com.mongodb.client.model.Collation;
import com.mongodb.client.model.DeleteManyModel;
import com.mongodb.client.model.DeleteOneModel;
import com.mongodb.client.model.DeleteOptions;
import com.mongodb.client.model.ReplaceOneModel;
import com.mongodb.client.model.ReplaceOptions;
import com.mongodb.client.model.UpdateManyModel;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import dev.urva.hook.Event;
import dev.urva.hook.Query;
import dev.urva.mongo.internal.read.QueryContext;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import java.util.List;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** Makes of each update, replacement or delete in a batch the query that the call of the same name would run. */
record BatchQueries(Store<?> store, Settings settings) {

    /** Returns null for any other item. */
    @Nullable
    QueryContext of(Object item) {
        if (item instanceof UpdateOneModel<?> one) {
            return changing(
                    update(Event.UPDATE_ONE, one.getFilter(), one.getOptions()),
                    one.getUpdate(),
                    one.getUpdatePipeline());
        }
        if (item instanceof UpdateManyModel<?> all) {
            return changing(
                    update(Event.UPDATE_MANY, all.getFilter(), all.getOptions()),
                    all.getUpdate(),
                    all.getUpdatePipeline());
        }
        if (item instanceof DeleteOneModel<?> one) {
            return delete(Event.DELETE_ONE, one.getFilter(), one.getOptions());
        }
        if (item instanceof DeleteManyModel<?> all) {
            return delete(Event.DELETE_MANY, all.getFilter(), all.getOptions());
        }
        if (!(item instanceof ReplaceOneModel<?> replace)) {
            return null;
        }
        ReplaceOptions options = replace.getReplaceOptions();
        Settings own = matching(options.getCollation(), options.getHint(), options.getHintString())
                .with(Setting.UPSERT, options.isUpsert())
                .with(Setting.SORT, options.getSort());
        return new QueryContext(store, Event.REPLACE_ONE, own, replace.getFilter()).replacing(replace.getReplacement());
    }

    private static QueryContext changing(
            QueryContext query, @Nullable Bson operators, @Nullable List<? extends Bson> stages) {
        return operators != null ? query.updating(operators) : query.withStages(requireNonNull(stages));
    }

    private QueryContext update(Event<Query> event, Bson filter, UpdateOptions options) {
        Settings own = matching(options.getCollation(), options.getHint(), options.getHintString())
                .with(Setting.UPSERT, options.isUpsert())
                .with(Setting.SORT, options.getSort())
                .with(Setting.ARRAY_FILTERS, options.getArrayFilters());
        return new QueryContext(store, event, own, filter);
    }

    private QueryContext delete(Event<Query> event, Bson filter, DeleteOptions options) {
        return new QueryContext(
                store, event, matching(options.getCollation(), options.getHint(), options.getHintString()), filter);
    }

    private Settings matching(@Nullable Collation collation, @Nullable Bson hint, @Nullable String hintName) {
        return settings.with(Setting.COLLATION, collation)
                .with(Setting.HINT, hint)
                .with(Setting.HINT_NAME, hintName);
    }
}
