package dev.urva.mongo.internal.query;

import dev.urva.internal.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;

/** The plans of one ODM's models, by collection. A model that nothing holds any more is forgotten. Thread-safe. */
public final class ModelPlans {
    private final Map<Plan, List<String>> collections = new WeakHashMap<>();

    synchronized void add(String collection, Plan plan) {
        List<String> known = collections.computeIfAbsent(plan, unused -> new ArrayList<>());
        if (!known.contains(collection)) {
            known.add(collection);
        }
    }

    synchronized List<Plan> on(String collection) {
        return collections.entrySet().stream()
                .filter(each -> each.getValue().contains(collection))
                .map(Map.Entry::getKey)
                .toList();
    }
}
