package dev.urva.spring.parity;

import org.springframework.data.annotation.Id;
import org.springframework.data.mongodb.core.index.HashIndexed;
import org.springframework.data.mongodb.core.mapping.Document;

/** The target of references, with a default collection name. */
@Document
public record Team(@Id String key, @HashIndexed String name) {}
