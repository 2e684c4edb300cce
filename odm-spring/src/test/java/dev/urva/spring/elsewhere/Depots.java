package dev.urva.spring.elsewhere;

import dev.urva.spring.UrvaRepository;

/** A repository outside the application's packages. */
public interface Depots extends UrvaRepository<Depots.Depot, String> {
    record Depot(String id) {}
}
