package dev.urva.spring.parity;

import java.time.Instant;
import java.time.LocalDateTime;
import org.springframework.data.annotation.CreatedBy;
import org.springframework.data.annotation.CreatedDate;
import org.springframework.data.annotation.LastModifiedBy;
import org.springframework.data.annotation.LastModifiedDate;

/** The usual base class. */
public abstract class Audited {
    @CreatedDate
    public Instant created;

    @LastModifiedDate
    public LocalDateTime modified;

    @CreatedBy
    public String creator;

    @LastModifiedBy
    public String editor;
}
