package dev.urva.mongo.internal.read;

import dev.urva.hook.Event;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.mongo.internal.driver.Settings;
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
        all.put("skip", settings.skip);
        all.put("limit", settings.limit);
        all.put("upsert", settings.upsert);
        all.put("returnUpdated", settings.returnUpdated);
        all.put("select", settings.selected);
        all.put(
                "populate",
                settings.populated.stream().map(Settings.Population::path).toList());
        all.put("arrayFilters", settings.arrayFilters);
        all.put("collation", settings.collation);
        all.put("hint", settings.hint);
        all.put("timeLimit", settings.timeLimit);
        all.put("readPreference", settings.readPreference);
        all.put("writeConcern", settings.writeConcern);
        all.put("populating", settings.isPopulating);
        all.put("groups", settings.groups);
        all.put("withoutTimestamps", settings.stamps == Stamper.Mode.NONE);
        all.put("runValidators", settings.level == Settings.Level.VALIDATORS);
        all.put("enforceSchema", settings.enforces());
        all.values().removeIf(Arrays.asList(0, false, List.of())::contains);
        all.put("allowDiskUse", settings.allowDiskUse);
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
                !FINDS.contains(event) && (after.skip != before.skip || after.limit != before.limit),
                event,
                "skip or limit");
        refuseIf(!returnsDocuments && !Objects.equals(after.sort, before.sort), event, "sort");
        refuseIf(
                !returnsDocuments
                        && (!Objects.equals(after.projection, before.projection)
                                || !after.selected.equals(before.selected)
                                || !after.populated.equals(before.populated)),
                event,
                "projection, select or populate");
        refuseIf(
                !UPDATES.contains(event) && !MODIFIES.contains(event) && after.upsert != before.upsert,
                event,
                "upsert");
        refuseIf(
                !MODIFIES.contains(event)
                        && (after.returnUpdated != before.returnUpdated
                                || !Objects.equals(after.onInserted, before.onInserted)),
                event,
                "returnUpdated or onInserted");
        refuseIf(
                before.isPopulating && (after.skip > 0 || after.limit > 0),
                event,
                "skip or limit where options() has `populating`, as that find serves many documents");
        refuseIf(after.multi != before.multi, event, "multi");
    }

    private static void refuseIf(boolean isDisobeyed, Event<?> event, String option) {
        if (isDisobeyed) {
            throw new IllegalStateException("A hook of " + event + " cannot set " + option);
        }
    }
}
