package dev.urva.spring.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.MongoDatabase;
import dev.urva.error.UrvaException;
import dev.urva.error.ValidationException;
import dev.urva.mongo.Odm;
import dev.urva.spring.Apps;
import dev.urva.spring.UrvaTransactionManager;
import dev.urva.test.NeedsRealServer;
import dev.urva.test.TestDatabase;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.dao.ConcurrencyFailureException;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.data.mongodb.MongoTransactionManager;
import org.springframework.data.mongodb.core.MongoTemplate;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** One contract for Urva's transaction manager and for Spring Data's. */
@NeedsRealServer("transactions")
@ParameterizedClass
@ValueSource(booleans = {false, true})
class TransactionsTest {
    @Parameter
    boolean besideSpringData;

    private ConfigurableApplicationContext app;
    private Products products;
    private TransactionTemplate transactions;
    private MongoDatabase database;

    static class Service {
        @Transactional
        public void run(Runnable work) {
            work.run();
        }

        @Transactional(propagation = Propagation.REQUIRES_NEW)
        public void apart(Runnable work) {
            work.run();
        }

        @Transactional(propagation = Propagation.NOT_SUPPORTED)
        public void outside(Runnable work) {
            work.run();
        }
    }

    @BeforeEach
    void start(TestDatabase test) {
        app = Apps.start(
                test,
                List.of(Shop.class, Service.class),
                besideSpringData ? "beside=Spring Data" : Shop.WITHOUT_SPRING_DATA);
        products = app.getBean(Products.class);
        transactions = app.getBean(TransactionTemplate.class);
        database = test.database();
        assertThat(transactions.getTransactionManager())
                .isInstanceOf(besideSpringData ? MongoTransactionManager.class : UrvaTransactionManager.class);
    }

    @AfterEach
    void stop() {
        app.close();
    }

    private Service service() {
        return app.getBean(Service.class);
    }

    private List<String> codes() {
        return Apps.stored(database, "product").stream()
                .map(each -> each.getString("sku").getValue())
                .toList();
    }

    private void failing(Runnable work) {
        assertThatThrownBy(() -> service().run(() -> {
                    work.run();
                    throw new ArithmeticException();
                }))
                .isInstanceOf(ArithmeticException.class);
    }

    @Test
    void writesShowInsideAndAfterTheCommit() {
        service().run(() -> {
            products.save(Product.of("tea"));
            assertThat(products.count()).isOne();
            assertThat(codes()).isEmpty();
            if (besideSpringData) {
                assertThat(app.getBean(MongoTemplate.class).findAll(Product.class))
                        .hasSize(1);
            }
        });
        assertThat(codes()).containsExactly("tea");
    }

    @Test
    void aRollbackPutsObjectsBack() {
        Product old = products.save(Product.of("old"));
        Product fresh = Product.of("fresh");
        old.unitsLeft = 5;
        failing(() -> {
            products.save(old);
            products.save(old);
            products.save(fresh);
            app.getBean(Odm.class).transaction(() -> products.save(Product.of("nested")));
        });
        assertThat(codes()).containsExactly("old");
        assertThat(Arrays.asList(old.version, old.unitsLeft, fresh.id, fresh.version))
                .containsExactly(0L, 5, null, null);
        transactions.executeWithoutResult(status -> products.saveAll(List.of(old, fresh)));
        assertThat(products.findAll()).extracting(product -> product.version).containsExactly(1L, 0L);
    }

    @Test
    void aRefusedWriteThatIsCaughtStillRollsBack() {
        products.save(Product.of("taken"));
        for (Product refused : List.of(Product.of("taken"), Product.of(""))) {
            assertThatThrownBy(() -> service().run(() -> {
                        products.save(Product.of("tea"));
                        assertThatThrownBy(() -> products.save(refused))
                                .isInstanceOfAny(DuplicateKeyException.class, ValidationException.class);
                    }))
                    .isInstanceOf(UnexpectedRollbackException.class)
                    .hasCauseInstanceOf(UrvaException.class);
        }
        assertThatThrownBy(() -> service().run(() -> failing(() -> products.save(Product.of("tea")))))
                .isInstanceOf(UnexpectedRollbackException.class);
        assertThat(codes()).containsExactly("taken");
    }

    @Test
    void aSuspendedTransactionLeavesOtherWritesAlone() {
        failing(() -> {
            products.save(Product.of("before"));
            service().apart(() -> products.save(Product.of("apart")));
            service().outside(() -> {
                products.save(Product.of("outside"));
                products.count();
            });
            products.save(Product.of("after"));
        });
        assertThat(codes()).containsExactly("apart", "outside");
    }

    @Test
    void aWriteAfterTheCommitIsStored() {
        service().run(() -> {
            Product tea = products.save(Product.of("tea"));
            TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                @Override
                public void afterCommit() {
                    tea.stockCode = "green tea";
                    products.save(tea);
                }
            });
        });
        assertThat(codes()).containsExactly("green tea");
    }

    @Test
    void aWriteConflictIsAConcurrencyFailure() {
        String id = products.save(Product.of("tea")).id;
        assertThatThrownBy(() -> service().run(() -> {
                    products.count();
                    service().apart(() -> products.sell(id, -1));
                    products.sell(id, -1);
                }))
                .isInstanceOf(ConcurrencyFailureException.class);
        assertThat(products.findById(id).orElseThrow().unitsLeft).isOne();
    }

    @Test
    void odmTransactionStillTriesAgainThroughARepository() {
        String id = products.save(Product.of("tea")).id;
        AtomicInteger tries = new AtomicInteger();
        app.getBean(Odm.class).transaction(() -> {
            products.count();
            if (tries.incrementAndGet() == 1) {
                service().apart(() -> products.sell(id, -1));
            }
            products.sell(id, -1);
        });
        assertThat(List.of(tries.get(), products.findById(id).orElseThrow().unitsLeft))
                .containsExactly(2, 2);
    }

    @Test
    void aRepositorysOwnMethodMayAskForOne() {
        assertThatThrownBy(() -> products.saveBoth(Product.of("tea"), Product.of("tea")))
                .isInstanceOf(DuplicateKeyException.class);
        assertThat(codes()).isEmpty();
    }
}
