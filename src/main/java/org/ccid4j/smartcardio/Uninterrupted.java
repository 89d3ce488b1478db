package org.ccid4j.smartcardio;

import org.ccid4j.ReaderException;
import org.ccid4j.reader.Reader;
import org.jspecify.annotations.Nullable;

/** Runs calls with the thread's interrupt flag put aside: SunPCSC ignores it, so cleaning up after one must work. */
final class Uninterrupted {
    private Uninterrupted() {}

    static <T extends @Nullable Object> T call(Reader.Sequence<T> call) throws ReaderException {
        boolean interrupted = Thread.interrupted();
        try {
            return call.run();
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
