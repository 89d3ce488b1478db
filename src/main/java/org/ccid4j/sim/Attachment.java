package org.ccid4j.sim;

import org.ccid4j.ReaderGoneException;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;

/** One stay of a reader on a bus, from plug to unplug. */
record Attachment(Simulator bus, SimulatedReader reader, UsbDeviceInfo info) implements UsbDevice {
    @Override
    public SimulatedConnection open() throws ReaderGoneException {
        return reader.device().open(this);
    }

    ReaderGoneException gone() {
        return new ReaderGoneException(info + " was unplugged");
    }
}
