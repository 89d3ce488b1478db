package org.ccid4j.usb.libusb;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderPermissionException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.internal.UsbErrors;
import org.ccid4j.usb.libusb.internal.LinuxHost;
import org.usb4java.DeviceHandle;
import org.usb4java.LibUsb;

/** Turns libusb's codes for one device into errors that name the cause and the cure. */
final class Failures {
    /** A pulled plug first shows as a bus error. The hub tells of it at its next poll, at most 255 ms later. */
    private static final Duration UNPLUG_DELAY = Duration.ofMillis(300);

    private static final long UNPLUG_POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    private final UsbDeviceInfo device;
    private final LinuxHost host;
    private final DeviceHandle handle;

    Failures(UsbDeviceInfo device, LinuxHost host, DeviceHandle handle) {
        this.device = device;
        this.host = host;
        this.handle = handle;
    }

    ReaderException ofOpen(int result) {
        return host.obstacleToOpening(device).orElseGet(() -> switch (result) {
            case LibUsb.ERROR_NO_DEVICE -> UsbErrors.gone(device);
            case LibUsb.ERROR_ACCESS ->
                new ReaderPermissionException("The system denies access to " + device
                        + ". Stop any program that has it open, such as the system's smart-card service;"
                        + " on Linux, check the SELinux or AppArmor policy");
            case LibUsb.ERROR_NOT_SUPPORTED, LibUsb.ERROR_NOT_FOUND ->
                new NotSupportedException("libusb cannot use the system's driver for " + device
                        + ". On Windows, bind it to WinUSB, for example with Zadig");
            default -> failed("Opening", LibUsb.errorName(result));
        });
    }

    ReaderException ofClaim(int interfaceNumber, int result) {
        // macOS reports the claim of its own smart-card service as a denial.
        boolean held = result == LibUsb.ERROR_BUSY || result == LibUsb.ERROR_ACCESS;
        return held
                ? host.busy(device, interfaceNumber)
                : ofCall("Claiming interface " + interfaceNumber + " of", result);
    }

    /** {@code action} reads on with the device's name, such as "Resetting". */
    ReaderException ofCall(String action, int result) {
        return result == LibUsb.ERROR_NO_DEVICE || turnsOutGone()
                ? UsbErrors.gone(device)
                : failed(action, LibUsb.errorName(result));
    }

    ReaderException ofTransfer(int endpoint, int status) {
        return switch (status) {
            case LibUsb.TRANSFER_NO_DEVICE -> UsbErrors.gone(device);
            case LibUsb.TRANSFER_STALL -> UsbErrors.stalled(device, endpoint);
            case LibUsb.TRANSFER_OVERFLOW -> UsbErrors.overflow(device, endpoint);
            default -> turnsOutGone() ? UsbErrors.gone(device) : UsbErrors.busFault(device, endpoint, "I/O error");
        };
    }

    private ReaderException failed(String action, String errorName) {
        return new ReaderException(action + " " + device + " failed with " + errorName + ". Plug it in again");
    }

    private boolean turnsOutGone() {
        Deadline deadline = Deadline.after(UNPLUG_DELAY);
        // The question about a driver goes no further than the kernel.
        while (LibUsb.kernelDriverActive(handle, 0) != LibUsb.ERROR_NO_DEVICE) {
            if (deadline.hasPassed() || Thread.currentThread().isInterrupted()) {
                return false;
            }
            LockSupport.parkNanos(UNPLUG_POLL_NANOS);
        }
        return true;
    }
}
