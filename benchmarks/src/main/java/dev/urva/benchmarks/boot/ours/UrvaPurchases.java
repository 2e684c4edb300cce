package dev.urva.benchmarks.boot.ours;

import dev.urva.benchmarks.boot.Purchase;
import dev.urva.benchmarks.boot.Purchases;
import dev.urva.spring.UrvaRepository;

interface UrvaPurchases extends Purchases, UrvaRepository<Purchase, String> {}
