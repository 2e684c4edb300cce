package dev.urva.spring.shop;

import dev.urva.spring.UrvaRepository;

interface Products extends UrvaRepository<Product, String>, Stocktaking {
    boolean existsByStockCode(String code);
}
