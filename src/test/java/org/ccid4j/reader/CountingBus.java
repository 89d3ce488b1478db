package org.ccid4j.reader;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.ccid4j.ReaderException;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;

/** Notes which remedies the driver tries on a bus's only device. */
final class CountingBus implements UsbBus, UsbDevice {
    final List<String> remedies = new CopyOnWriteArrayList<>();
    private final UsbDevice device;

    CountingBus(Simulator simulator) {
        device = simulator.devices().get(0);
    }

    @Override
    public List<UsbDevice> devices() {
        return List.of(this);
    }

    @Override
    public UsbDeviceInfo info() {
        return device.info();
    }

    @Override
    public UsbConnection open() throws ReaderException {
        UsbConnection connection = device.open();
        return (UsbConnection) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {UsbConnection.class}, (proxy, method, arguments) -> {
                    if (Set.of("control", "clearHalt", "reset", "close").contains(method.getName())) {
                        remedies.add(method.getName());
                    }
                    try {
                        return method.invoke(connection, arguments);
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                });
    }

    @Override
    public void close() {}
}
