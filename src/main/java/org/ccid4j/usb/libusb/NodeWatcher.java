package org.ccid4j.usb.libusb;

import static java.nio.file.StandardWatchEventKinds.ENTRY_CREATE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_DELETE;

import java.io.IOException;
import java.nio.file.ClosedWatchServiceException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.ccid4j.Subscription;
import org.ccid4j.internal.Threads;
import org.ccid4j.usb.libusb.internal.LinuxHost;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Tells of device nodes that come and go under /dev/bus/usb. The kernel makes those itself, so this works where
 * libusb's hotplug events do not: with no udev daemon. Where there is no such folder, it tells nothing.
 */
final class NodeWatcher {
    /** The node comes just before the device is configured and goes just before it leaves sysfs. */
    private static final long SETTLE_MILLIS = 50;

    private final Path folder;
    private final List<Runnable> hints = new CopyOnWriteArrayList<>();
    private @Nullable WatchService service;
    private @Nullable Thread thread;
    private boolean closed;

    NodeWatcher(Path folder) {
        this.folder = folder;
    }

    synchronized Subscription subscribe(Runnable hint) {
        hints.add(hint);
        if (service == null && !closed && Files.isDirectory(folder)) {
            start();
        }
        return () -> hints.remove(hint);
    }

    void close() {
        Thread running;
        synchronized (this) {
            closed = true;
            running = thread;
            try {
                if (service != null) {
                    service.close();
                }
            } catch (IOException e) {
                log(e);
            }
        }
        if (running != null) {
            Threads.join(running);
        }
    }

    private void start() {
        try {
            WatchService started = folder.getFileSystem().newWatchService();
            service = started;
            register(started);
            thread = Threads.start("usb hotplug", () -> watch(started));
        } catch (IOException e) {
            log(e);
        }
    }

    private void watch(WatchService events) {
        try {
            while (true) {
                for (WatchKey key = events.take();
                        key != null;
                        key = events.poll(SETTLE_MILLIS, TimeUnit.MILLISECONDS)) {
                    key.pollEvents();
                    key.reset();
                    register(events);
                }
                hints.forEach(Runnable::run);
            }
        } catch (ClosedWatchServiceException | InterruptedException e) {
            log(e);
        }
    }

    /** Each bus has a folder, and buses come and go too. */
    private void register(WatchService events) {
        try {
            folder.register(events, ENTRY_CREATE, ENTRY_DELETE);
            for (String bus : LinuxHost.namesIn(folder)) {
                folder.resolve(bus).register(events, ENTRY_CREATE, ENTRY_DELETE);
            }
        } catch (IOException e) {
            log(e);
        }
    }

    private void log(Exception cause) {
        LoggerFactory.getLogger(NodeWatcher.class).debug("Not watching {}: {}", folder, cause.toString());
    }
}
