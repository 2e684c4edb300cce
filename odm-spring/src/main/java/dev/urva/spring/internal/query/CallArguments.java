package dev.urva.spring.internal.query;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.data.repository.query.ParametersParameterAccessor;

/**
 * The arguments of one call.
 *
 * @param values those that are looked for or stored, and not a page, sort or the like
 */
record CallArguments(
        ParametersParameterAccessor accessor,
        List<@Nullable Object> all,
        List<@Nullable Object> values,
        List<Object> modifiers) {}
