package org.ccid4j.usb.libusb;

import java.util.Optional;
import org.ccid4j.NativeLibraryException;
import org.usb4java.LibUsb;
import org.usb4java.Loader;

/** Loads usb4java's native library once, and explains a failure. usb4java itself names the cause only the first time. */
final class NativeLibrary {
    private static final Optional<Throwable> FAILURE = load();

    private NativeLibrary() {}

    static void require() throws NativeLibraryException {
        if (FAILURE.isPresent()) {
            throw new NativeLibraryException(NativeTrouble.explain(FAILURE.get()), FAILURE.get());
        }
    }

    private static Optional<Throwable> load() {
        try {
            Usb4java.load();
            return Optional.empty();
        } catch (LinkageError | RuntimeException e) {
            return Optional.of(e);
        }
    }

    /** Apart, so that a class path without usb4java fails inside the try. */
    private static final class Usb4java {
        static void load() {
            Loader.load();
            // The loader keeps silent if other code has tried before and failed.
            LibUsb.getApiVersion();
        }
    }
}
