package dev.urva.internal.rule;

import dev.urva.document.Scope;
import org.jspecify.annotations.Nullable;

/** The test inside a rule. */
public interface Check {
    /**
     * Tests a value. {@code self} is only meaningful if the rule reads its scope.
     *
     * @throws Rejections to report errors in the check's own words
     */
    boolean test(@Nullable Object value, Scope self);
}
