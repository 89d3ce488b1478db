package org.ccid4j;

import org.jspecify.annotations.Nullable;

/** usb4java's native library cannot be loaded. The simulator and USB/IP work without it. */
public final class NativeLibraryException extends ReaderException {
    private static final long serialVersionUID = 1L;

    public NativeLibraryException(String message) {
        super(message);
    }

    public NativeLibraryException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
