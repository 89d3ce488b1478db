package org.ccid4j.usb.internal;

import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.usb.InterruptListener;
import org.slf4j.LoggerFactory;

/** Keeps a listener's fault from the thread that calls it, which may be that of an unrelated command. */
public final class SafeListener implements InterruptListener {
    private final InterruptListener listener;

    public SafeListener(InterruptListener listener) {
        this.listener = listener;
    }

    @Override
    public void onPacket(Bytes packet) {
        try {
            listener.onPacket(packet);
        } catch (RuntimeException e) {
            log(e);
        }
    }

    @Override
    public void onFailure(ReaderException cause) {
        try {
            listener.onFailure(cause);
        } catch (RuntimeException e) {
            log(e);
        }
    }

    private static void log(RuntimeException e) {
        LoggerFactory.getLogger(SafeListener.class).warn("An interrupt listener failed", e);
    }
}
