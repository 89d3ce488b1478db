package org.ccid4j.usb.trace.internal;

import java.util.ArrayList;
import java.util.List;
import org.ccid4j.ReaderException;
import org.ccid4j.Subscription;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;

/** A back end that tells a sink of each transfer, as usbmon would. */
public final class MonitoredBus implements UsbBus {
    private final UsbBus bus;
    private final Monitor monitor;

    public MonitoredBus(UsbBus bus, EventSink sink) {
        this.bus = bus;
        this.monitor = new Monitor(sink);
    }

    @Override
    public List<UsbDevice> devices() throws ReaderException {
        List<UsbDevice> devices = new ArrayList<>();
        for (UsbDevice device : bus.devices()) {
            devices.add(new MonitoredDevice(device, monitor));
        }
        return devices;
    }

    @Override
    public Subscription onChange(Runnable hint) {
        return bus.onChange(hint);
    }

    @Override
    public void close() {
        try {
            bus.close();
        } finally {
            monitor.close();
        }
    }

    private record MonitoredDevice(UsbDevice device, Monitor monitor) implements UsbDevice {
        @Override
        public UsbDeviceInfo info() {
            return device.info();
        }

        @Override
        public UsbConnection open() throws ReaderException {
            UsbConnection connection = device.open();
            DeviceLog log = new DeviceLog(monitor, info());
            Enumeration.write(info(), log);
            return new MonitoredConnection(connection, log);
        }
    }
}
