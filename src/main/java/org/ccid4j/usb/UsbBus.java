package org.ccid4j.usb;

import java.util.List;
import org.ccid4j.ReaderException;
import org.ccid4j.Subscription;

/** A source of USB devices: a back end. Safe for use by several threads. */
public interface UsbBus extends AutoCloseable {
    /** The devices attached now, including those that are open. A back end may leave out what is plainly no reader. */
    List<UsbDevice> devices() throws ReaderException;

    /**
     * Runs {@code hint}, which must not block, when {@link #devices()} may have changed. Hints only cut latency: the
     * driver also looks every second or two, so a back end that has none keeps this default.
     */
    default Subscription onChange(Runnable hint) {
        return () -> {};
    }

    /** Frees the back end. The driver closes its connections first. */
    @Override
    void close();
}
