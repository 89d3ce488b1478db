package org.ccid4j.usb.javax;

import javax.usb.UsbAbortException;
import javax.usb.UsbBabbleException;
import javax.usb.UsbClaimException;
import javax.usb.UsbDisconnectedException;
import javax.usb.UsbPlatformException;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderPermissionException;
import org.ccid4j.usb.internal.Transfer.Status;
import org.ccid4j.usb.internal.UsbErrors;
import org.jspecify.annotations.Nullable;
import org.usb4java.LibUsb;

/** Reads javax.usb's exceptions. usb4java reports most faults as one type, with libusb's code. */
final class Faults {
    private Faults() {}

    static Status statusOf(Exception fault) {
        int code = codeOf(fault);
        if (fault instanceof javax.usb.UsbStallException || code == LibUsb.ERROR_PIPE) {
            return Status.STALLED;
        }
        if (fault instanceof UsbAbortException || code == LibUsb.ERROR_TIMEOUT) {
            return Status.CANCELLED;
        }
        if (fault instanceof UsbBabbleException || code == LibUsb.ERROR_OVERFLOW) {
            return Status.OVERFLOW;
        }
        return fault instanceof UsbDisconnectedException || code == LibUsb.ERROR_NO_DEVICE
                ? Status.GONE
                : Status.FAILED;
    }

    static boolean isDenial(@Nullable Exception fault) {
        return codeOf(fault) == LibUsb.ERROR_ACCESS;
    }

    static ReaderException ofOpening(Object device, Exception fault) {
        if (statusOf(fault) == Status.GONE) {
            return UsbErrors.gone(device);
        }
        if (isDenial(fault)) {
            return new ReaderPermissionException(
                    "Cannot open " + device + ": permission denied. 'ccid doctor' prints the udev rule that allows it",
                    fault);
        }
        if (fault instanceof UsbClaimException || codeOf(fault) == LibUsb.ERROR_BUSY) {
            return new ReaderBusyException(
                    "Cannot open " + device
                            + ": this program has claimed it already, or another has, such as pcscd. 'ccid doctor' names the holder",
                    fault);
        }
        return new ReaderException("Cannot open " + device + ": " + fault.getMessage(), fault);
    }

    private static int codeOf(@Nullable Exception fault) {
        return fault instanceof UsbPlatformException platform ? platform.getErrorCode() : LibUsb.SUCCESS;
    }
}
