package dev.urva.spring.internal.boot;

import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;

/** The {@code urva.*} properties. */
@ConfigurationProperties("urva")
public final class UrvaProperties {
    /** The levels of checking. */
    public enum Checking {
        CAST_ONLY,
        RUN_VALIDATORS,
        ENFORCE_SCHEMA
    }

    /** The sets of conventions. */
    public enum Convention {
        SPRING_DATA,
        URVA
    }

    /** How much of an update is checked. Saves are validated at every level. */
    private Checking checking = Checking.ENFORCE_SCHEMA;

    /** Whose annotations and stored form the classes have. */
    private Convention conventions = Convention.SPRING_DATA;

    /** Packages to search for repositories and subclasses, besides the application's own. */
    private List<String> packages = List.of();

    /** Zone in which local dates and times are stored. By default the one that Spring Data uses, which is the JVM's. */
    private @Nullable ZoneId timeZone;

    /** Field that names a document's class; empty to name only subclasses. By default the one that Spring Data uses, which is _class. */
    private @Nullable String typeKey;

    /** Whether the declared indexes are built at start-up. */
    private boolean buildIndexes = true;

    /** Whether to provide a transaction manager where the application has none. */
    private boolean transactions = true;

    /** Whether invalid data, duplicates and conflicts are answered with RFC 9457 problems. */
    private boolean problems = true;

    /** Names of Spring Data callback and listener beans that need not run for Urva's repositories. */
    private List<String> ignoredCallbacks = List.of();

    public Checking getChecking() {
        return checking;
    }

    public void setChecking(Checking checking) {
        this.checking = checking;
    }

    public Convention getConventions() {
        return conventions;
    }

    public void setConventions(Convention conventions) {
        this.conventions = conventions;
    }

    public List<String> getPackages() {
        return packages;
    }

    public void setPackages(List<String> packages) {
        this.packages = packages;
    }

    public @Nullable ZoneId getTimeZone() {
        return timeZone;
    }

    public void setTimeZone(@Nullable ZoneId timeZone) {
        this.timeZone = timeZone;
    }

    public @Nullable String getTypeKey() {
        return typeKey;
    }

    public void setTypeKey(@Nullable String typeKey) {
        this.typeKey = typeKey;
    }

    public boolean isBuildIndexes() {
        return buildIndexes;
    }

    public void setBuildIndexes(boolean buildIndexes) {
        this.buildIndexes = buildIndexes;
    }

    public boolean isTransactions() {
        return transactions;
    }

    public void setTransactions(boolean transactions) {
        this.transactions = transactions;
    }

    public boolean isProblems() {
        return problems;
    }

    public void setProblems(boolean problems) {
        this.problems = problems;
    }

    public List<String> getIgnoredCallbacks() {
        return ignoredCallbacks;
    }

    public void setIgnoredCallbacks(List<String> ignoredCallbacks) {
        this.ignoredCallbacks = ignoredCallbacks;
    }
}
