package dev.urva.chain;

import dev.urva.chain.internal.JsValues;
import dev.urva.chain.internal.field.Values;
import org.jspecify.annotations.Nullable;

/** Which values count as not given. */
public enum Absence {
    /** Only a field that is not there. */
    MISSING,
    /** That, and null. */
    NULL,
    /** Those, and empty text, zero, NaN and false. */
    FALSY;

    boolean covers(@Nullable Object value) {
        return value == Values.MISSING
                || (this == NULL && value == null)
                || (this == FALSY && !JsValues.isTruthy(value));
    }
}
