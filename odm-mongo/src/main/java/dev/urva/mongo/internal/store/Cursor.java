package dev.urva.mongo.internal.store;

import com.mongodb.MongoException;
import com.mongodb.client.MongoCursor;
import dev.urva.mongo.internal.session.Interrupts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** A driver's cursor that reports its errors. Its streams close it when they end, fail or are closed. */
public final class Cursor<S> implements AutoCloseable {
    /** By default the server sends up to 16 MB at a time, which decodes to many times that. */
    public static final int BATCH_SIZE = 2000;

    private final MongoCursor<S> source;
    private final Consumer<MongoException> onError;
    private boolean ended;

    Cursor(MongoCursor<S> source, Consumer<MongoException> onError) {
        this.source = source;
        this.onError = onError;
    }

    /** Returns the next items, which are fewer than asked for only at the end. */
    public List<S> next(int most) {
        List<S> items = new ArrayList<>(Math.min(most, 16));
        try {
            while (items.size() < most && !ended) {
                ended = !source.hasNext();
                if (ended) {
                    source.close();
                } else {
                    items.add(source.next());
                }
            }
        } catch (MongoException e) {
            onError.accept(e);
            throw e;
        }
        return items;
    }

    /** {@code convert} gets up to {@code chunk} documents at a time, which bounds the memory in use. */
    public <R> Stream<R> stream(int chunk, Function<List<S>, ? extends Iterable<R>> convert) {
        Spliterator<R> results =
                new Spliterators.AbstractSpliterator<>(Long.MAX_VALUE, Spliterator.ORDERED | Spliterator.NONNULL) {
                    private Iterator<R> ready = Collections.emptyIterator();

                    @Override
                    public boolean tryAdvance(Consumer<? super R> action) {
                        try {
                            while (!ready.hasNext() && !ended) {
                                ready = convert.apply(next(chunk)).iterator();
                            }
                            if (!ready.hasNext()) {
                                return false;
                            }
                            action.accept(ready.next());
                            return true;
                        } catch (RuntimeException | Error e) {
                            close();
                            throw e;
                        }
                    }
                };
        return StreamSupport.stream(results, false).onClose(this::close);
    }

    public <R> Stream<R> map(Function<S, R> convert) {
        return flatMap(item -> List.of(convert.apply(item)));
    }

    public <R> Stream<R> flatMap(Function<S, List<R>> convert) {
        return stream(1, items -> items.isEmpty() ? List.of() : convert.apply(items.get(0)));
    }

    @Override
    public void close() {
        Interrupts.despite(source::close);
    }
}
