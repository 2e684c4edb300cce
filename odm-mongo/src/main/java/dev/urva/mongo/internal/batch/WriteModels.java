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
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.update.WriteCaster;
import dev.urva.mongo.internal.write.Write;
import java.util.List;
import org.bson.BsonDocument;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** Casts the driver's write models as the calls of the same names would be. */
record WriteModels(Store<?> store, Settings batch) {
    /** Returns nothing for anything but an update, a replacement or a delete. */
    List<Write> cast(Object item) {
        if (item instanceof UpdateOneModel<?> one) {
            return update(one.getFilter(), one.getUpdate(), one.getUpdatePipeline(), one.getOptions(), false);
        }
        if (item instanceof UpdateManyModel<?> all) {
            return update(all.getFilter(), all.getUpdate(), all.getUpdatePipeline(), all.getOptions(), true);
        }
        if (item instanceof DeleteOneModel<?> one) {
            return delete(one.getFilter(), one.getOptions(), false);
        }
        if (item instanceof DeleteManyModel<?> all) {
            return delete(all.getFilter(), all.getOptions(), true);
        }
        if (!(item instanceof ReplaceOneModel<?> replace)) {
            return List.of();
        }
        ReplaceOptions options = replace.getReplaceOptions();
        Settings settings = matching(options.getCollation(), options.getHint(), options.getHintString())
                .with(Setting.UPSERT, options.isUpsert())
                .with(Setting.SORT, options.getSort());
        return List.of(new WriteCaster(store, settings)
                .replacement(store.codecs.render(replace.getFilter()), replace.getReplacement(), new BsonDocument()));
    }

    private List<Write> update(
            Bson filter,
            @Nullable Bson update,
            @Nullable List<? extends Bson> pipeline,
            UpdateOptions options,
            boolean many) {
        Settings settings = matching(options.getCollation(), options.getHint(), options.getHintString())
                .with(Setting.UPSERT, options.isUpsert())
                .with(Setting.SORT, options.getSort())
                .with(Setting.ARRAY_FILTERS, options.getArrayFilters());
        WriteCaster caster = new WriteCaster(store, settings);
        BsonDocument rendered = store.codecs.render(filter);
        return update != null
                ? caster.update(rendered, store.codecs.render(update), many)
                : List.of(caster.pipeline(rendered, requireNonNull(pipeline), new BsonDocument(), many));
    }

    private List<Write> delete(Bson filter, DeleteOptions options, boolean many) {
        Settings settings = matching(options.getCollation(), options.getHint(), options.getHintString());
        return List.of(new WriteCaster(store, settings).delete(null, store.codecs.render(filter), many));
    }

    private Settings matching(@Nullable Collation collation, @Nullable Bson hint, @Nullable String hintName) {
        return batch.with(Setting.COLLATION, collation).with(Setting.HINT, hint).with(Setting.HINT_NAME, hintName);
    }
}
