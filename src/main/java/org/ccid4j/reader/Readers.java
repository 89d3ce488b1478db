package org.ccid4j.reader;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NoReaderException;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.Subscription;
import org.ccid4j.ccid.internal.CcidDevice;
import org.ccid4j.ccid.internal.DeviceLayout;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.libusb.LibusbBus;
import org.ccid4j.usb.usbip.UsbIpBus;
import org.slf4j.LoggerFactory;

/**
 * The readers of one USB back end. Safe for use by several threads. Closing it closes every reader that it opened.
 *
 * <pre>{@code
 * try (Readers readers = Readers.usb()) {
 *     Card card = readers.open().awaitCard(Duration.ofSeconds(10));
 *     System.out.println(card.uid());
 * }
 * }</pre>
 */
public final class Readers implements AutoCloseable {
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(30);

    private final UsbBus bus;
    private final Resources resources = new Resources();
    private final Set<ReaderInfo> taken = ConcurrentHashMap.newKeySet();
    private volatile Duration timeout = DEFAULT_TIMEOUT;

    private Readers(UsbBus bus) {
        this.bus = bus;
    }

    /** The readers plugged into this machine, through usb4java. */
    public static Readers usb() {
        return new Readers(LibusbBus.open());
    }

    /**
     * The readers that a USB/IP server exports. It connects at each use, so the server may start later.
     *
     * @param server {@code HOST}, {@code HOST:PORT} or {@code [IPV6]:PORT}; the default port is 3240
     */
    public static Readers usbip(String server) {
        return new Readers(UsbIpBus.connect(server));
    }

    /** The readers of any back end, such as the simulator. Closing the result closes {@code bus}. */
    public static Readers of(UsbBus bus) {
        return new Readers(bus);
    }

    /** Sets the {@linkplain Reader#timeout() timeout} that readers start with. It is 30 s at first. */
    public void setTimeout(Duration timeout) {
        this.timeout = Reader.checkTimeout(timeout);
    }

    /** The readers attached now, by port path. A device whose descriptors are broken is logged and left out. */
    public List<ReaderInfo> list() throws ReaderException {
        checkOpen();
        List<ReaderInfo> readers = new ArrayList<>();
        for (UsbDevice device : bus.devices()) {
            try {
                DeviceLayout layout = DeviceLayout.of(device.info()).orElse(null);
                if (layout != null) {
                    readers.add(new ReaderInfo(this, device, layout));
                }
            } catch (MalformedDataException e) {
                LoggerFactory.getLogger(Readers.class).debug("Leaving a device out: {}", e.getMessage());
            }
        }
        if (readers.size() > 1) {
            readers.sort(Comparator.comparing(ReaderInfo::portPath));
        }
        return List.copyOf(readers);
    }

    /** The readers that fit {@code selector}, as for {@link #select(String)}. */
    public List<ReaderInfo> list(String selector) throws ReaderException {
        return List.copyOf(Selector.matches(list(), selector));
    }

    /** The only reader; see {@link #select(String)}. */
    public ReaderInfo select() throws ReaderException {
        return select("");
    }

    /**
     * The one reader that fits.
     *
     * @param selector a port path, a serial number, {@code VID:PID} or part of the name, in any case; empty fits all
     * @throws NoReaderException if none does
     * @throws AmbiguousReaderException if several do
     */
    public ReaderInfo select(String selector) throws ReaderException {
        return Selector.one(list(), selector);
    }

    /** Opens the only reader. */
    public Reader open() throws ReaderException {
        return select().open();
    }

    /** Opens the one reader that fits {@code selector}, as for {@link #select(String)}. */
    public Reader open(String selector) throws ReaderException {
        return select(selector).open();
    }

    /** Watches every reader; see {@link #watch(String, ReaderListener)}. */
    public Subscription watch(ReaderListener listener) throws ReaderException {
        return watch("", listener);
    }

    /**
     * Opens each reader that fits {@code selector}, now and whenever one is plugged in, and reports its cards. A reader
     * that is busy or does not answer is tried again every second. Closing the subscription closes these readers.
     */
    public Subscription watch(String selector, ReaderListener listener) throws ReaderException {
        ReaderWatcher watcher = new ReaderWatcher(this, selector, new GuardedListener(listener));
        Subscription subscription = resources.add(watcher, "These readers");
        watcher.start();
        return subscription;
    }

    /** Gives {@code listener} the list of readers, now and whenever it changes, on a thread of its own. It opens none. */
    public Subscription watchList(Consumer<List<ReaderInfo>> listener) throws ReaderException {
        ListWatcher watcher = new ListWatcher(this, ListWatcher.onChange(listener));
        Subscription subscription = resources.add(watcher, "These readers");
        watcher.start();
        return subscription;
    }

    @Override
    public void close() {
        if (resources.close()) {
            bus.close();
        }
    }

    UsbBus bus() {
        return bus;
    }

    Reader open(ReaderInfo info) throws ReaderException {
        checkOpen();
        if (!taken.add(info)) {
            throw new ReaderBusyException(info + " is open in this program already. Share that Reader, or close it.");
        }
        CcidDevice device = null;
        try {
            device = CcidDevice.open(info.device(), info.layout(), timeout);
        } finally {
            if (device == null) {
                taken.remove(info);
            }
        }
        Reader reader = new Reader(info, device, timeout, closed -> {
            resources.forget(closed);
            taken.remove(info);
        });
        resources.add(reader, reader::close, "These readers");
        return reader;
    }

    private void checkOpen() throws ReaderClosedException {
        resources.checkOpen("These readers");
    }
}
