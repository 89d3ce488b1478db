package org.ccid4j.reader;

import java.util.concurrent.ExecutionException;
import org.slf4j.LoggerFactory;

/** Calls a user's listener so that nothing it throws ends the watching. */
final class GuardedListener {
    private final ReaderListener listener;

    /** One call of the listener. */
    interface Event {
        void deliverTo(ReaderListener listener) throws Exception;
    }

    GuardedListener(ReaderListener listener) {
        this.listener = listener;
    }

    void deliver(Event event) {
        try {
            event.deliverTo(listener);
        } catch (Exception e) {
            failed(e);
        } catch (AssertionError | LinkageError | StackOverflowError e) {
            failed(new ExecutionException(e));
        }
    }

    void failed(Exception cause) {
        try {
            listener.failed(cause);
        } catch (RuntimeException | AssertionError e) {
            LoggerFactory.getLogger(ReaderListener.class).warn("A listener's failed() threw", e);
        }
    }
}
