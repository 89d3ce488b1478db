package org.ccid4j.usb.libusb;

import java.util.ArrayList;
import java.util.List;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.Subscription;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.libusb.internal.LinuxHost;

/** The USB devices of this machine. On Linux, listing them opens none and needs neither permission nor udev. */
public final class LibusbBus implements UsbBus {
    private final LinuxHost host;
    private final Listing listing;
    private final NodeWatcher watcher;
    private volatile boolean closed;

    LibusbBus(LinuxHost host, Listing listing) {
        this.host = host;
        this.listing = listing;
        this.watcher = new NodeWatcher(host.nodeFolder());
    }

    /**
     * Never fails. If the native library cannot be loaded, every call of {@link #devices()} throws a
     * {@link org.ccid4j.NativeLibraryException} with the cause and the cure.
     */
    public static LibusbBus open() {
        LinuxHost host = LinuxHost.local();
        return new LibusbBus(host, LinuxHost.isLinux() ? new SysfsListing(host) : new LibusbListing());
    }

    @Override
    public List<UsbDevice> devices() throws ReaderException {
        checkOpen();
        // Linux lists without it, but a broken installation should not wait for the first reader to show itself.
        NativeLibrary.require();
        List<UsbDevice> devices = new ArrayList<>();
        for (UsbDeviceInfo info : listing.list()) {
            devices.add(new Attached(this, info));
        }
        return List.copyOf(devices);
    }

    @Override
    public Subscription onChange(Runnable hint) {
        return watcher.subscribe(hint);
    }

    @Override
    public void close() {
        closed = true;
        watcher.close();
        listing.close();
    }

    private void checkOpen() throws ReaderClosedException {
        if (closed) {
            throw new ReaderClosedException("The USB bus is closed");
        }
    }

    private record Attached(LibusbBus bus, UsbDeviceInfo info) implements UsbDevice {
        @Override
        public UsbConnection open() throws ReaderException {
            bus.checkOpen();
            return LibusbConnection.open(info, bus.host);
        }
    }
}
