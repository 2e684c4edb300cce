package dev.urva.benchmarks.boot;

import java.util.List;
import org.springframework.data.repository.ListCrudRepository;
import org.springframework.data.repository.NoRepositoryBean;

/** The methods that both repositories have. */
@NoRepositoryBean
public interface Purchases extends ListCrudRepository<Purchase, String> {
    List<Purchase> findByEmailAndTotalCentsGreaterThanEqual(String email, long least);
}
