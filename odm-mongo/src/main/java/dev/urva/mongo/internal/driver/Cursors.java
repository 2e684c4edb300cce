package dev.urva.mongo.internal.driver;

import com.mongodb.client.MongoCursor;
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

/** Streams over cursors, which close when they end, fail or are closed. */
public final class Cursors {
    /** By default the server sends up to 16 MB at a time, which decodes to many times that. */
    public static final int BATCH_SIZE = 2000;

    private Cursors() {}

    /** {@code convert} gets up to {@code chunk} documents at a time, which bounds the memory in use. */
    public static <S, R> Stream<R> stream(MongoCursor<S> cursor, int chunk, Function<List<S>, List<R>> convert) {
        Spliterator<R> source =
                new Spliterators.AbstractSpliterator<>(Long.MAX_VALUE, Spliterator.ORDERED | Spliterator.NONNULL) {
                    private Iterator<R> ready = Collections.emptyIterator();
                    private boolean ended;

                    @Override
                    public boolean tryAdvance(Consumer<? super R> action) {
                        try {
                            while (!ready.hasNext() && !ended) {
                                ready = convert.apply(nextChunk()).iterator();
                            }
                            if (!ready.hasNext()) {
                                return false;
                            }
                            action.accept(ready.next());
                            return true;
                        } catch (RuntimeException | Error e) {
                            close(cursor);
                            throw e;
                        }
                    }

                    private List<S> nextChunk() {
                        List<S> items = new ArrayList<>(Math.min(chunk, 16));
                        while (items.size() < chunk && !ended) {
                            ended = !cursor.hasNext();
                            if (ended) {
                                cursor.close();
                            } else {
                                items.add(cursor.next());
                            }
                        }
                        return items;
                    }
                };
        return StreamSupport.stream(source, false).onClose(() -> close(cursor));
    }

    public static <S, R> Stream<R> map(MongoCursor<S> cursor, Function<S, R> convert) {
        return stream(cursor, 1, items -> items.isEmpty() ? List.of() : List.of(convert.apply(items.get(0))));
    }

    public static void close(MongoCursor<?> cursor) {
        despiteInterrupt(cursor::close);
    }

    /** On an interrupted thread the driver could not tell the server, which would keep a cursor or a lock for minutes. */
    static void despiteInterrupt(Runnable call) {
        boolean interrupted = Thread.interrupted();
        try {
            call.run();
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
