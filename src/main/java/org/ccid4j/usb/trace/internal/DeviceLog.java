package org.ccid4j.usb.trace.internal;

import org.ccid4j.Bytes;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.UsbStallException;
import org.ccid4j.usb.internal.SetupPacket;

/** Puts the transfers of one open device into usbmon's terms. */
final class DeviceLog {
    private final Monitor monitor;
    private final UsbEvent.Address address;
    private boolean closed;

    DeviceLog(Monitor monitor, UsbDeviceInfo info) {
        this.monitor = monitor;
        this.address = monitor.reserve(info);
    }

    static int statusOf(ReaderException failure) {
        if (failure instanceof UsbStallException) {
            return UsbEvent.STALLED;
        }
        if (failure instanceof ReaderGoneException) {
            return UsbEvent.GONE;
        }
        boolean givenUp = failure instanceof ReaderTimeoutException
                || failure instanceof ReaderClosedException
                || failure instanceof ReaderInterruptedException;
        return givenUp ? UsbEvent.GIVEN_UP : UsbEvent.BUS_FAULT;
    }

    long nextId() {
        return monitor.nextId();
    }

    void start(long id, UsbEndpoint endpoint, int length, Bytes data) {
        emit(id, endpoint, Bytes.EMPTY, UsbEvent.PENDING, length, data);
    }

    void end(long id, UsbEndpoint endpoint, int status, int length, Bytes data) {
        emit(id, endpoint, Bytes.EMPTY, status, length, data);
    }

    /** Both events of an IN transfer, whose start says nothing until it has ended. */
    void received(UsbEndpoint endpoint, int status, Bytes data) {
        long id = nextId();
        start(id, endpoint, Math.max(data.length(), endpoint.packetSize()), Bytes.EMPTY);
        end(id, endpoint, status, data.length(), data);
    }

    void startControl(long id, ControlRequest request, int length, Bytes data) {
        emit(id, pipeOf(request), Bytes.of(SetupPacket.encode(request, length)), UsbEvent.PENDING, length, data);
    }

    void endControl(long id, ControlRequest request, int status, int length, Bytes data) {
        end(id, pipeOf(request), status, length, data);
    }

    synchronized void close() {
        if (!closed) {
            closed = true;
            monitor.release(address);
        }
    }

    private void emit(long id, UsbEndpoint endpoint, Bytes setup, int status, int length, Bytes data) {
        boolean isStart = status == UsbEvent.PENDING;
        // Under the lock, so that times never run backwards in the file.
        synchronized (monitor) {
            monitor.emit(new UsbEvent(
                    id,
                    monitor.micros(),
                    isStart,
                    endpoint.type(),
                    address,
                    endpoint.address(),
                    setup,
                    status,
                    length,
                    data));
        }
    }

    private static UsbEndpoint pipeOf(ControlRequest request) {
        return new UsbEndpoint(request.isIn() ? UsbEvent.IN : 0, UsbEndpoint.Type.CONTROL, 0);
    }
}
