package org.ccid4j.usb.trace.internal;

import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.ccid4j.usb.UsbDeviceInfo;

/** What the devices of one monitored bus share: the sink, the clock, and the numbers of devices and transfers. */
final class Monitor {
    private static final int MAX_DEVICE_NUMBER = 127;
    private static final int NANOS_PER_MICRO = 1000;

    private final EventSink sink;
    private final long startMicros = TimeUnit.MILLISECONDS.toMicros(System.currentTimeMillis());
    private final long startNanos = System.nanoTime();
    private final Set<UsbEvent.Address> open = new HashSet<>();
    private long lastId;
    private boolean closed;

    Monitor(EventSink sink) {
        this.sink = sink;
    }

    /** Never steps back, whatever is done to the wall clock. */
    long micros() {
        return startMicros + (System.nanoTime() - startNanos) / NANOS_PER_MICRO;
    }

    synchronized long nextId() {
        return ++lastId;
    }

    /** The device's own address, unless a back end has given that to another open device too. */
    synchronized UsbEvent.Address reserve(UsbDeviceInfo info) {
        int bus = PortTag.bus(info.portPath());
        UsbEvent.Address address = new UsbEvent.Address(bus, Math.floorMod(info.address() - 1, MAX_DEVICE_NUMBER) + 1);
        while (!open.add(address)) {
            address = address.number() < MAX_DEVICE_NUMBER
                    ? new UsbEvent.Address(address.bus(), address.number() + 1)
                    : new UsbEvent.Address(address.bus() + 1, 1);
        }
        return address;
    }

    synchronized void release(UsbEvent.Address address) {
        open.remove(address);
    }

    synchronized void emit(UsbEvent event) {
        if (!closed) {
            sink.accept(event);
        }
    }

    synchronized void close() {
        if (!closed) {
            closed = true;
            sink.close();
        }
    }
}
