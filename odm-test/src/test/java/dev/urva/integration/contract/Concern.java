package dev.urva.integration.contract;

import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Shape;
import org.junit.jupiter.api.Tag;

/** A column of the contract. Each of its test factories is one {@link Rule}. */
@Tag(Deployment.MATRIX)
abstract class Concern extends DatabaseTest {
    Rule on(Shape shape) {
        return new Rule(client, things, shape);
    }
}
