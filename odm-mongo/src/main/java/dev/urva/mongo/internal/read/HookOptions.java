package dev.urva.mongo.internal.read;

import dev.urva.hook.Event;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.mongo.internal.settings.Setting;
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

    static boolean stores(Event<?> event) {
        return UPDATES.contains(event) || MODIFIES.contains(event);
    }

    static Map<String, Object> of(Event<?> event, Settings settings) {
        Map<String, @Nullable Object> all = new LinkedHashMap<>();
        all.put("skip", settings.get(Setting.SKIP));
        all.put("limit", settings.get(Setting.LIMIT));
        all.put("upsert", settings.get(Setting.UPSERT));
        all.put("returnUpdated", settings.get(Setting.RETURN_UPDATED));
        all.put("select", settings.get(Setting.SELECTED));
        all.put(
                "populate",
                settings.get(Setting.POPULATED).stream()
                        .map(Settings.Population::path)
                        .toList());
        all.put("arrayFilters", settings.get(Setting.ARRAY_FILTERS));
        all.put("collation", settings.get(Setting.COLLATION));
        all.put("hint", settings.get(Setting.HINT));
        all.put("timeLimit", settings.get(Setting.TIME_LIMIT));
        all.put("readPreference", settings.get(Setting.READ_PREFERENCE));
        all.put("writeConcern", settings.get(Setting.WRITE_CONCERN));
        all.put("populating", settings.get(Setting.IS_POPULATING));
        all.put("groups", settings.get(Setting.GROUPS));
        all.put("withoutTimestamps", settings.get(Setting.STAMPS) == Stamper.Mode.NONE);
        all.put("alreadyRewritten", settings.get(Setting.REWRITTEN));
        all.put("runValidators", stores(event) && settings.get(Setting.LEVEL) == Settings.Level.VALIDATORS);
        all.put("enforceSchema", stores(event) && settings.enforces());
        all.values().removeIf(Arrays.asList(0, false, List.of())::contains);
        all.put("allowDiskUse", settings.get(Setting.ALLOW_DISK_USE));
        all.values().removeIf(Objects::isNull);
        return Collections.unmodifiableMap(all);
    }

    /** The compiler holds a caller's options to their operation; a hook's are checked here. */
    static void requireObeyed(Event<?> event, Settings before, Settings after) {
        boolean modifies = MODIFIES.contains(event);
        boolean returnsDocuments = FINDS.contains(event) || modifies || event.equals(Event.FIND_ONE_AND_DELETE);
        refuseIf(!FINDS.contains(event) && after.differs(before, Setting.SKIP, Setting.LIMIT), event, "skip or limit");
        refuseIf(!returnsDocuments && after.differs(before, Setting.SORT), event, "sort");
        refuseIf(
                !returnsDocuments && after.differs(before, Setting.PROJECTION, Setting.SELECTED, Setting.POPULATED),
                event,
                "projection, select or populate");
        refuseIf(!stores(event) && after.differs(before, Setting.UPSERT), event, "upsert");
        refuseIf(
                !modifies && after.differs(before, Setting.RETURN_UPDATED, Setting.ON_INSERTED),
                event,
                "returnUpdated or onInserted");
        refuseIf(
                before.get(Setting.IS_POPULATING) && after.differs(before, Setting.SKIP, Setting.LIMIT),
                event,
                "skip or limit where options() has `populating`, as that find serves many documents");
        refuseIf(after.differs(before, Setting.MULTI), event, "multi");
    }

    private static void refuseIf(boolean isDisobeyed, Event<?> event, String option) {
        if (isDisobeyed) {
            throw new IllegalStateException("A hook of " + event + " cannot set " + option);
        }
    }
}
