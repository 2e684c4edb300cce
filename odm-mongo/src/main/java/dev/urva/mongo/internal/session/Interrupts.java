package dev.urva.mongo.internal.session;

/** On an interrupted thread the driver sends nothing, so the server would keep a cursor or a lock for minutes. */
public final class Interrupts {
    private Interrupts() {}

    public static void despite(Runnable cleanUp) {
        boolean interrupted = Thread.interrupted();
        try {
            cleanUp.run();
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
