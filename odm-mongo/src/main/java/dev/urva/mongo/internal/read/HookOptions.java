package dev.urva.mongo.internal.read;

import static dev.urva.mongo.internal.settings.Setting.ALLOW_DISK_USE;
import static dev.urva.mongo.internal.settings.Setting.ARRAY_FILTERS;
import static dev.urva.mongo.internal.settings.Setting.COLLATION;
import static dev.urva.mongo.internal.settings.Setting.GROUPS;
import static dev.urva.mongo.internal.settings.Setting.HINT;
import static dev.urva.mongo.internal.settings.Setting.IS_POPULATING;
import static dev.urva.mongo.internal.settings.Setting.LEVEL;
import static dev.urva.mongo.internal.settings.Setting.LIMIT;
import static dev.urva.mongo.internal.settings.Setting.MULTI;
import static dev.urva.mongo.internal.settings.Setting.ON_INSERTED;
import static dev.urva.mongo.internal.settings.Setting.POPULATED;
import static dev.urva.mongo.internal.settings.Setting.PROJECTION;
import static dev.urva.mongo.internal.settings.Setting.READ_PREFERENCE;
import static dev.urva.mongo.internal.settings.Setting.RETURN_UPDATED;
import static dev.urva.mongo.internal.settings.Setting.SELECTED;
import static dev.urva.mongo.internal.settings.Setting.SKIP;
import static dev.urva.mongo.internal.settings.Setting.SORT;
import static dev.urva.mongo.internal.settings.Setting.STAMPS;
import static dev.urva.mongo.internal.settings.Setting.TIME_LIMIT;
import static dev.urva.mongo.internal.settings.Setting.UPSERT;
import static dev.urva.mongo.internal.settings.Setting.WRITE_CONCERN;

import dev.urva.hook.Event;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.mongo.internal.settings.Settings;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The options of a query, as its hooks see and set them. */
final class HookOptions {
    private static final Set<Event<?>> FINDS = Set.of(Event.FIND, Event.FIND_ONE);
    private static final Set<Event<?>> MODIFIES = Set.of(Event.FIND_ONE_AND_UPDATE, Event.FIND_ONE_AND_REPLACE);
    private static final Set<Event<?>> UPDATES = Set.of(Event.UPDATE_ONE, Event.UPDATE_MANY, Event.REPLACE_ONE);

    private HookOptions() {}

    static Map<String, Object> of(Settings settings) {
        Map<String, @Nullable Object> all = new LinkedHashMap<>();
        all.put("skip", settings.get(SKIP));
        all.put("limit", settings.get(LIMIT));
        all.put("upsert", settings.get(UPSERT));
        all.put("returnUpdated", settings.get(RETURN_UPDATED));
        all.put("select", settings.get(SELECTED));
        all.put(
                "populate",
                settings.get(POPULATED).stream().map(Settings.Population::path).toList());
        all.put("arrayFilters", settings.get(ARRAY_FILTERS));
        all.put("collation", settings.get(COLLATION));
        all.put("hint", settings.get(HINT));
        all.put("timeLimit", settings.get(TIME_LIMIT));
        all.put("readPreference", settings.get(READ_PREFERENCE));
        all.put("writeConcern", settings.get(WRITE_CONCERN));
        all.put("populating", settings.get(IS_POPULATING));
        all.put("groups", settings.get(GROUPS));
        all.put("withoutTimestamps", settings.get(STAMPS) == Stamper.Mode.NONE);
        all.put("runValidators", settings.get(LEVEL) == Settings.Level.VALIDATORS);
        all.put("enforceSchema", settings.enforces());
        all.values().removeIf(Arrays.asList(0, false, List.of())::contains);
        all.put("allowDiskUse", settings.get(ALLOW_DISK_USE));
        Map<String, Object> set = new LinkedHashMap<>();
        all.forEach((name, value) -> {
            if (value != null) {
                set.put(name, value);
            }
        });
        return Collections.unmodifiableMap(set);
    }

    /** The compiler holds a caller's options to their operation; a hook's are checked here. */
    static void requireObeyed(Event<?> event, Settings before, Settings after) {
        boolean returnsDocuments =
                FINDS.contains(event) || MODIFIES.contains(event) || event.equals(Event.FIND_ONE_AND_DELETE);
        refuseIf(
                !FINDS.contains(event)
                        && (after.get(SKIP) != before.get(SKIP) || after.get(LIMIT) != before.get(LIMIT)),
                event,
                "skip or limit");
        refuseIf(!returnsDocuments && !Objects.equals(after.get(SORT), before.get(SORT)), event, "sort");
        refuseIf(
                !returnsDocuments
                        && (!Objects.equals(after.get(PROJECTION), before.get(PROJECTION))
                                || !after.get(SELECTED).equals(before.get(SELECTED))
                                || !after.get(POPULATED).equals(before.get(POPULATED))),
                event,
                "projection, select or populate");
        refuseIf(
                !UPDATES.contains(event) && !MODIFIES.contains(event) && after.get(UPSERT) != before.get(UPSERT),
                event,
                "upsert");
        refuseIf(
                !MODIFIES.contains(event)
                        && (after.get(RETURN_UPDATED) != before.get(RETURN_UPDATED)
                                || !Objects.equals(after.get(ON_INSERTED), before.get(ON_INSERTED))),
                event,
                "returnUpdated or onInserted");
        refuseIf(
                before.get(IS_POPULATING) && (after.get(SKIP) > 0 || after.get(LIMIT) > 0),
                event,
                "skip or limit where options() has `populating`, as that find serves many documents");
        refuseIf(after.get(MULTI) != before.get(MULTI), event, "multi");
    }

    private static void refuseIf(boolean isDisobeyed, Event<?> event, String option) {
        if (isDisobeyed) {
            throw new IllegalStateException("A hook of " + event + " cannot set " + option);
        }
    }
}
