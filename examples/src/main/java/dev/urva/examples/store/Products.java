package dev.urva.examples.store;

import dev.urva.spring.Query;
import dev.urva.spring.Update;
import dev.urva.spring.UrvaRepository;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;

interface Products extends UrvaRepository<Product, String> {
    Page<Product> findByNameContainingIgnoreCase(String part, Pageable page);

    /** The filter says nothing of the stock: {@code @Min(0)} keeps it from being oversold. */
    @Query("{id: ?0}")
    @Update("{$inc: {stock: -1}}")
    long takeOne(String id);
}
