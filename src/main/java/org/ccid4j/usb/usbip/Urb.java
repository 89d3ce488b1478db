package org.ccid4j.usb.usbip;

import java.util.function.Consumer;
import org.ccid4j.usb.ControlRequest;
import org.jspecify.annotations.Nullable;

/** One transfer that the server was asked to run. Its outcome is guarded by the {@link Session}. */
final class Urb {
    /** Statuses are Linux's error numbers, negated. */
    static final int OK = 0;

    static final int NO_DEVICE = -19;
    static final int STALLED = -32;
    static final int OVERFLOW = -75;
    static final int CANCELLED = -104;
    static final int SHUT_DOWN = -108;

    private static final int IN = 0x80;

    final int endpoint;
    final int length;
    final @Nullable Consumer<Urb> whenDone;
    int sequence;
    boolean done;
    int status;
    int moved;
    byte[] received = {};

    /** {@code whenDone} runs on the session's thread, unless the transfer was cancelled. */
    Urb(int endpoint, int length, @Nullable Consumer<Urb> whenDone) {
        this.endpoint = endpoint;
        this.length = length;
        this.whenDone = whenDone;
    }

    static Urb control(ControlRequest request, int length) {
        return new Urb(request.isIn() ? IN : 0, length, null);
    }

    boolean isIn() {
        return (endpoint & IN) != 0;
    }

    int endpointNumber() {
        return endpoint & ~IN;
    }
}
