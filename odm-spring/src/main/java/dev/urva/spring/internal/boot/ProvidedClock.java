package dev.urva.spring.internal.boot;

import java.time.Clock;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import org.springframework.data.auditing.DateTimeProvider;

/** The time that an application gives Spring Data's auditing. */
final class ProvidedClock extends Clock {
    private final DateTimeProvider provider;
    private final ZoneId zone;

    ProvidedClock(DateTimeProvider provider, ZoneId zone) {
        this.provider = provider;
        this.zone = zone;
    }

    @Override
    public Instant instant() {
        return provider.getNow()
                .map(now -> now instanceof LocalDateTime time
                        ? time.atZone(zone).toInstant()
                        : now instanceof LocalDate date
                                ? date.atStartOfDay(zone).toInstant()
                                : Instant.from(now))
                .orElseThrow(() ->
                        new IllegalStateException("The DateTimeProvider gave no time to stamp the document with"));
    }

    @Override
    public ZoneId getZone() {
        return zone;
    }

    @Override
    public Clock withZone(ZoneId other) {
        return new ProvidedClock(provider, other);
    }
}
