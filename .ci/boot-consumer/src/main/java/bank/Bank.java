package bank;

import dev.urva.annotation.Unique;
import dev.urva.error.ValidationException;
import dev.urva.mongo.Model;
import dev.urva.spring.Query;
import dev.urva.spring.Update;
import dev.urva.spring.UrvaRepository;
import jakarta.validation.constraints.Min;
import java.util.List;
import java.util.Map;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.data.annotation.Id;
import org.springframework.data.annotation.Version;
import org.springframework.data.domain.Sort;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

/** An application that knows Urva only by its installed jars. It fails unless all goes as the manual says. */
@SpringBootApplication
public class Bank {
    interface Holder {}

    record Person(String name) implements Holder {}

    record Account(@Id String id, @Unique String number, Holder holder, @Min(0) long cents, @Version Long version) {}

    record Balance(String number, long cents) {}

    interface Accounts extends UrvaRepository<Account, String> {
        List<Balance> findByNumberStartingWith(String start, Sort sort);

        @Query("{number: ?0}")
        @Update("{$inc: {cents: ?1}}")
        void add(String number, long cents);
    }

    @Service
    static class Transfers {
        private final Accounts accounts;

        Transfers(Accounts accounts, Model<Account> model) {
            this.accounts = accounts;
            require(accounts.model() == model);
        }

        @Transactional
        public void transfer(String from, String to, long cents) {
            accounts.add(to, cents);
            accounts.add(from, -cents);
        }
    }

    public static void main(String[] arguments) {
        try (ConfigurableApplicationContext app = SpringApplication.run(Bank.class, arguments)) {
            Accounts accounts = app.getBean(Accounts.class);
            Transfers transfers = app.getBean(Transfers.class);
            accounts.deleteAll();
            Account ada = accounts.save(new Account(null, "A-1", new Person("Ada"), 100, null));
            Account other = accounts.insert(new Account(null, "A-2", null, 0, null));
            require(accounts.findById(ada.id()).orElseThrow().equals(ada));
            transfers.transfer("A-1", "A-2", 30);
            requireThrown(ValidationException.class, () -> transfers.transfer("A-1", "A-2", 71));
            requireThrown(DuplicateKeyException.class, () -> accounts.patch(other.id(), Map.of("number", "A-1")));
            accounts.save(accounts.findById(ada.id()).orElseThrow());
            require(accounts.findByNumberStartingWith("A-", Sort.by("cents"))
                    .equals(List.of(new Balance("A-2", 30), new Balance("A-1", 70))));
        }
    }

    private static void requireThrown(Class<?> expected, Runnable call) {
        try {
            call.run();
        } catch (RuntimeException e) {
            if (expected.isInstance(e)) {
                return;
            }
            throw e;
        }
        require(false);
    }

    private static void require(boolean holds) {
        if (!holds) {
            throw new AssertionError();
        }
    }
}
