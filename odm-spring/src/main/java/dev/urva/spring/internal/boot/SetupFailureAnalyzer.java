package dev.urva.spring.internal.boot;

import dev.urva.spring.internal.error.SetupException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.core.Ordered;

/** Has Boot print the cause of a failed start, in place of a stack trace. */
public final class SetupFailureAnalyzer extends AbstractFailureAnalyzer<SetupException> implements Ordered {
    @Override
    protected FailureAnalysis analyze(Throwable root, SetupException cause) {
        return new FailureAnalysis(cause.getMessage(), null, cause);
    }

    @Override
    public int getOrder() {
        return HIGHEST_PRECEDENCE;
    }
}
