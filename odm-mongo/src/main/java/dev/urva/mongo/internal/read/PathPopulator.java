package dev.urva.mongo.internal.read;

import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;

/** Populates one path in a batch of values: it is shown each object that holds the path, loads, and then fills each in. */
interface PathPopulator {
    void note(Plan plan, Object holder);

    void load();

    /** Returns the object to go on with. */
    Object fill(Plan plan, Object holder);

    /** Returns the settings of the find, which serves all objects, and so leaves it to each to skip and to limit. */
    static Settings forAll(Settings options) {
        return options.with(Setting.IS_POPULATING, true).with(Setting.SKIP, 0).with(Setting.LIMIT, 0);
    }
}
