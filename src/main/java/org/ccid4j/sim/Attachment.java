package org.ccid4j.sim;

import org.ccid4j.ReaderGoneException;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;

/** One stay of a reader on a bus, from plug to unplug. No two are equal. */
final class Attachment implements UsbDevice {
    private final Simulator bus;
    private final SimulatedReader reader;
    private final UsbDeviceInfo info;

    Attachment(Simulator bus, SimulatedReader reader, UsbDeviceInfo info) {
        this.bus = bus;
        this.reader = reader;
        this.info = info;
    }

    @Override
    public UsbDeviceInfo info() {
        return info;
    }

    @Override
    public SimulatedConnection open() throws ReaderGoneException {
        return reader.device().open(this);
    }

    Simulator bus() {
        return bus;
    }

    SimulatedReader reader() {
        return reader;
    }

    ReaderGoneException gone() {
        return new ReaderGoneException(info + " was unplugged");
    }
}
