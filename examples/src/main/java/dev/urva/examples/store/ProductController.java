package dev.urva.examples.store;

import dev.urva.mongo.Options;
import java.util.Map;
import org.springframework.data.domain.Pageable;
import org.springframework.data.web.PagedModel;
import org.springframework.data.web.SortDefault;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** It checks nothing and catches nothing: invalid data is answered with a 400, and a duplicate or a stale version with a 409. */
@RestController
@RequestMapping("/products")
record ProductController(Products products) {
    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    Product create(@RequestBody Product product) {
        return products.insert(product);
    }

    @GetMapping
    PagedModel<Product> page(@RequestParam(defaultValue = "") String name, @SortDefault("sku") Pageable page) {
        return new PagedModel<>(products.findByNameContainingIgnoreCase(name, page));
    }

    @GetMapping("/{id}")
    ResponseEntity<Product> get(@PathVariable String id) {
        return ResponseEntity.of(products.findById(id));
    }

    @PatchMapping("/{id}")
    ResponseEntity<Product> patch(@PathVariable String id, @RequestBody Map<String, Object> patch) {
        return ResponseEntity.of(products.patch(id, patch, Options.onlyPaths("name", "stock")));
    }

    @PostMapping("/{id}/orders")
    ResponseEntity<Void> order(@PathVariable String id) {
        return ResponseEntity.status(products.takeOne(id) == 0 ? HttpStatus.NOT_FOUND : HttpStatus.NO_CONTENT)
                .build();
    }
}
