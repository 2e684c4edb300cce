package dev.urva.benchmarks.boot.theirs;

import dev.urva.benchmarks.boot.Purchase;
import dev.urva.benchmarks.boot.Purchases;
import org.springframework.data.mongodb.repository.MongoRepository;

interface SpringPurchases extends Purchases, MongoRepository<Purchase, String> {}
