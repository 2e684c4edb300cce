package dev.urva.spring.shop;

import dev.urva.spring.UrvaRepository;
import org.springframework.transaction.annotation.Transactional;

interface Products extends UrvaRepository<Product, String>, Stocktaking {
    boolean existsByStockCode(String code);

    @Transactional
    default void saveBoth(Product first, Product second) {
        save(first);
        save(second);
    }
}
