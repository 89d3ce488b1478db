package org.ccid4j.usb.trace.internal;

import org.ccid4j.Bytes;
import org.ccid4j.usb.UsbEndpoint;

/**
 * The start or the end of one transfer. OUT data rides on the start, and IN data on the end.
 *
 * @param id shared by a start and its end
 * @param micros since 1970
 * @param endpoint with bit 7 set for IN
 * @param setup the eight bytes that start a control transfer, or none
 * @param status 0, or a negative error number of Linux
 * @param length the bytes asked for or moved, which are more than {@code data} if the capture cut them
 */
public record UsbEvent(
        long id,
        long micros,
        boolean isStart,
        UsbEndpoint.Type type,
        Address device,
        int endpoint,
        Bytes setup,
        int status,
        int length,
        Bytes data) {
    /** ENOENT: the host gave the transfer up, which is what a timeout looks like. */
    public static final int GIVEN_UP = -2;
    /** ENODEV. */
    public static final int GONE = -19;
    /** EPIPE. */
    public static final int STALLED = -32;
    /** EPROTO. */
    public static final int BUS_FAULT = -71;
    /** EINPROGRESS, the status of every start. */
    static final int PENDING = -115;

    static final int IN = 0x80;
    private static final int UNLINKED = -104;
    private static final int SHUT_DOWN = -108;
    private static final int TIMED_OUT = -110;

    /** A device, for as long as it stays plugged in. */
    public record Address(int bus, int number) {
        @Override
        public String toString() {
            return bus + "." + number;
        }
    }

    public boolean isIn() {
        return (endpoint & IN) != 0;
    }

    public boolean failed() {
        return !isStart && status != 0;
    }

    public boolean wasGivenUp() {
        return status == GIVEN_UP || status == UNLINKED || status == TIMED_OUT;
    }

    public boolean saysGone() {
        return status == GONE || status == SHUT_DOWN;
    }
}
