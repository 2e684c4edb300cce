package dev.urva.mongo.internal.read;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** A stream that hooks may read before its caller does. Only what they read is kept, for the caller to get first. */
final class SharedStream<E> {
    private final Stream<E> source;
    private final Iterator<E> rest;
    private final List<E> seen = new ArrayList<>();
    private boolean isHandedOver;

    SharedStream(Stream<E> source) {
        this.source = source;
        rest = source.iterator();
    }

    /** Returns all results from the first on. Closing it leaves the cursor open. */
    Stream<E> view() {
        return IntStream.iterate(0, index -> index + 1).takeWhile(this::reaches).mapToObj(seen::get);
    }

    private boolean reaches(int index) {
        if (isHandedOver) {
            throw new IllegalStateException("A hook must read the result before it returns");
        }
        while (seen.size() <= index && rest.hasNext()) {
            seen.add(rest.next());
        }
        return index < seen.size();
    }

    Stream<E> forCaller() {
        isHandedOver = true;
        return Stream.concat(
                        List.copyOf(seen).stream(),
                        StreamSupport.stream(Spliterators.spliteratorUnknownSize(rest, Spliterator.ORDERED), false))
                .onClose(source::close);
    }
}
