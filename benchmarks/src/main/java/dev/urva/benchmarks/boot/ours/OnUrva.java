package dev.urva.benchmarks.boot.ours;

import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.data.mongodb.autoconfigure.DataMongoAutoConfiguration;
import org.springframework.boot.data.mongodb.autoconfigure.DataMongoRepositoriesAutoConfiguration;

/** Spring Data's starter is on the class path for the other application alone. */
@EnableAutoConfiguration(exclude = {DataMongoAutoConfiguration.class, DataMongoRepositoriesAutoConfiguration.class})
public class OnUrva {}
