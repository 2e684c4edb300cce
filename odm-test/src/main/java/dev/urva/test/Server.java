package dev.urva.test;

/**
 * A server that tests can use.
 *
 * @param kind the value of {@code urva.test.server} that names it
 * @param stop ends it, if it was started here
 */
record Server(String kind, String uri, Runnable stop) {
    boolean isReal() {
        return !kind.equals("embedded");
    }
}
