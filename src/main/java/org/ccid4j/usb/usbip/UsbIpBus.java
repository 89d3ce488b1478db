package org.ccid4j.usb.usbip;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.ccid4j.NoReaderException;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderException;
import org.ccid4j.Subscription;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbStallException;
import org.ccid4j.usb.internal.Descriptors;
import org.ccid4j.usb.internal.DeviceCache;

/**
 * The devices that a USB/IP server exports, such as Linux's {@code usbipd} or {@code ccid sim serve}. A device's port
 * path is its bus ID there. The protocol has neither authentication nor encryption.
 *
 * <p>A server lists no descriptors, so each device that may be a reader is imported for a moment when it is first seen.
 */
public final class UsbIpBus implements UsbBus {
    private static final Duration ANSWER_LIMIT = Duration.ofSeconds(5);

    private static final Duration SILENCE_LIMIT = Duration.ofSeconds(10);
    private static final int SET_CONFIGURATION = 9;

    private final Client client;
    private final Duration answerLimit;
    private final List<Runnable> hints = new CopyOnWriteArrayList<>();
    private final DeviceCache<Export> cache = new DeviceCache<>(this::describe, export -> true);

    UsbIpBus(Server server, Duration answerLimit, Duration silenceLimit) {
        this.client = new Client(server, answerLimit, silenceLimit, () -> hints.forEach(Runnable::run));
        this.answerLimit = answerLimit;
    }

    /**
     * The bus of one server. It connects at each use, so the server may start later or restart; while it cannot be
     * reached, {@link #devices()} throws {@link NoReaderException}.
     *
     * @param server {@code HOST}, {@code HOST:PORT}, {@code IPV6} or {@code [IPV6]:PORT}; the default port is 3240
     * @throws IllegalArgumentException if {@code server} has another form
     */
    public static UsbIpBus connect(String server) {
        return new UsbIpBus(Server.parse(server), ANSWER_LIMIT, SILENCE_LIMIT);
    }

    /**
     * Leaves out a device that could not be described, or fails with the reason if no reader remains.
     *
     * @throws ReaderBusyException if that reason is another client
     */
    @Override
    public List<UsbDevice> devices() throws ReaderException {
        return cache.devices(client.list());
    }

    @Override
    public Subscription onChange(Runnable hint) {
        hints.add(hint);
        return () -> hints.remove(hint);
    }

    @Override
    public void close() {
        client.close();
    }

    private UsbDevice describe(Export export) throws ReaderException {
        Client.Import imported = client.take(export, export);
        try (UsbConnection connection = imported.connection()) {
            int active = imported.export().configuration();
            Descriptors descriptors = new Descriptors(connection::control);
            return new Exported(
                    export,
                    descriptors.read(
                            export.busId(), export.address(), active == 0 ? Descriptors.UNCONFIGURED : active));
        }
    }

    private final class Exported implements UsbDevice {
        private final Export export;
        private final UsbDeviceInfo info;

        Exported(Export export, UsbDeviceInfo info) {
            this.export = export;
            this.info = info;
        }

        @Override
        public UsbDeviceInfo info() {
            return info;
        }

        @Override
        public UsbConnection open() throws ReaderException {
            Client.Import imported = client.take(export, info);
            try {
                if (imported.export().configuration() == 0) {
                    ControlRequest request =
                            new ControlRequest(0, SET_CONFIGURATION, Descriptors.configurationValue(info), 0);
                    imported.connection().control(request, new byte[0], answerLimit);
                }
                return imported.connection();
            } catch (UsbStallException refused) {
                // Servers that emulate a device may keep no configuration. A real one that has none fails the first
                // transfer.
                return imported.connection();
            } catch (ReaderException | RuntimeException e) {
                imported.connection().close();
                throw e;
            }
        }
    }
}
