package org.ccid4j.usb.internal;

import java.util.function.Consumer;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.UsbEndpoint;
import org.jspecify.annotations.Nullable;

/** One transfer that runs in the background. Its outcome is guarded by {@link Transfers}. */
public final class Transfer {
    private static final int IN = 0x80;
    private static final byte[] NONE = {};

    /** How it ended. */
    public enum Status {
        PENDING,
        DONE,
        CANCELLED,
        STALLED,
        OVERFLOW,
        GONE,
        FAILED
    }

    private final int endpoint;
    private final int length;
    private final byte[] data;
    private final @Nullable ControlRequest request;
    final @Nullable Consumer<Transfer> whenDone;
    Status status = Status.PENDING;
    int moved;

    private Transfer(
            int endpoint, byte[] data, @Nullable ControlRequest request, @Nullable Consumer<Transfer> whenDone) {
        this.endpoint = endpoint;
        this.length = data.length;
        this.data = data;
        this.request = request;
        this.whenDone = whenDone;
    }

    /** The data is copied, since the transfer may outlast the call. */
    static Transfer write(UsbEndpoint endpoint, byte[] data) {
        return new Transfer(endpoint.address(), data.clone(), null, null);
    }

    static Transfer readPacket(UsbEndpoint endpoint, @Nullable Consumer<Transfer> whenDone) {
        return new Transfer(endpoint.address(), new byte[endpoint.packetSize()], null, whenDone);
    }

    public static Transfer control(ControlRequest request, byte[] data) {
        return new Transfer(0, data.clone(), request, null);
    }

    /** One that is never submitted. */
    static Transfer none() {
        return new Transfer(0, NONE, null, null);
    }

    /** The address, with its direction bit; 0 for a control transfer. */
    public int endpoint() {
        return endpoint;
    }

    public boolean isIn() {
        return request == null ? (endpoint & IN) != 0 : request.isIn();
    }

    public boolean isInterrupt() {
        return whenDone != null;
    }

    public @Nullable ControlRequest request() {
        return request;
    }

    public int length() {
        return length;
    }

    /** What it sends, or where the back end puts what it receives before it calls {@link Transfers#finish}. */
    public byte[] data() {
        return data;
    }
}
