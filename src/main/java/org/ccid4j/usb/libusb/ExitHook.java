package org.ccid4j.usb.libusb;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/** Closes a device when the JVM ends. The kernel frees all else by itself, but gives no driver its device back. */
final class ExitHook {
    /** Hooks run side by side, and one of the program's own may still want to clear a display before it closes. */
    private static final long GRACE_MILLIS = 300;

    private final CountDownLatch withdrawn = new CountDownLatch(1);
    private final Thread thread;

    ExitHook(Runnable close) {
        thread = new Thread(() -> closeAfterGrace(close), "ccid4j exit");
        change(() -> Runtime.getRuntime().addShutdownHook(thread));
    }

    /** Call it once the device is closed. */
    void withdraw() {
        withdrawn.countDown();
        change(() -> Runtime.getRuntime().removeShutdownHook(thread));
    }

    private void closeAfterGrace(Runnable close) {
        try {
            if (withdrawn.await(GRACE_MILLIS, TimeUnit.MILLISECONDS)) {
                return;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        close.run();
    }

    private static void change(Runnable changeOfHooks) {
        try {
            changeOfHooks.run();
        } catch (IllegalStateException e) {
            LoggerFactory.getLogger(ExitHook.class).debug("The JVM is already ending");
        }
    }
}
