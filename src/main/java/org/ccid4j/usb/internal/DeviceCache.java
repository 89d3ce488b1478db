package org.ccid4j.usb.internal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.ccid4j.NoReaderException;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.ReaderPermissionException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.usb.UsbDevice;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The devices of a back end that must open a device to learn its descriptors, and so does that only once.
 *
 * @param <K> the back end's own name for a device, which a replug changes
 */
public final class DeviceCache<K> {
    /** Asking may disturb a device, so one that would not describe itself is not asked again at once. */
    private static final Duration RETRY_AFTER = Duration.ofSeconds(30);

    /** Reads a device's descriptors. */
    public interface Describer<K> {
        UsbDevice describe(K key) throws ReaderException;
    }

    private record Seen(
            @Nullable UsbDevice device, @Nullable ReaderException failure, Deadline expiry) {}

    private final Describer<K> describer;
    private final Predicate<K> isLikelyReader;
    private Map<K, Seen> known = Map.of();

    public DeviceCache(Describer<K> describer, Predicate<K> isLikelyReader) {
        this.describer = describer;
        this.isLikelyReader = isLikelyReader;
    }

    /** Leaves out what cannot be described. If that is a likely reader and no other remains, it throws the reason. */
    public synchronized List<UsbDevice> devices(Collection<K> attached) throws ReaderException {
        Map<K, Seen> present = new HashMap<>();
        List<UsbDevice> devices = new ArrayList<>();
        ReaderException failure = null;
        for (K key : attached) {
            Seen seen = known.get(key);
            if (seen == null || seen.expiry.hasPassed()) {
                seen = describe(key);
            }
            present.put(key, seen);
            if (seen.device != null) {
                devices.add(seen.device);
            } else if (isLikelyReader.test(key) && !(seen.failure instanceof ReaderGoneException)) {
                failure = seen.failure;
            }
        }
        known = present;
        if (failure != null && devices.stream().noneMatch(device -> Descriptors.mayBeReader(device.info()))) {
            throw failure;
        }
        return List.copyOf(devices);
    }

    private Seen describe(K key) throws ReaderException {
        try {
            return new Seen(describer.describe(key), null, Deadline.after(Deadline.FOREVER));
        } catch (ReaderClosedException | ReaderInterruptedException e) {
            throw e;
        } catch (ReaderException e) {
            LoggerFactory.getLogger(DeviceCache.class).debug("Leaving a device out: {}", e.getMessage());
            boolean notReached = e instanceof ReaderBusyException
                    || e instanceof ReaderPermissionException
                    || e instanceof ReaderGoneException
                    || e instanceof NoReaderException;
            return new Seen(null, e, Deadline.after(notReached ? Duration.ZERO : RETRY_AFTER));
        }
    }
}
