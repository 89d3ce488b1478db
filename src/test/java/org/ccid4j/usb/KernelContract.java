package org.ccid4j.usb;

import javax.usb.UsbHostManager;
import org.ccid4j.usb.javax.JavaxUsbBus;
import org.ccid4j.usb.libusb.LibusbBus;

/** Runs {@link UsbContract} in the lab's guest. */
final class KernelContract {
    private KernelContract() {}

    public static void main(String[] args) throws Exception {
        run("libusb", LibusbBus.open());
        run("javax", JavaxUsbBus.of(UsbHostManager.getUsbServices().getRootUsbHub()));
    }

    private static void run(String name, UsbBus bus) throws Exception {
        try (Rig rig = new KernelRig(bus);
                UsbContract contract = new UsbContract(rig)) {
            for (UsbContract.Clause clause : UsbContract.Clause.values()) {
                KernelRig.report(name + " " + clause, () -> {
                    contract.check(clause);
                    return "ok";
                });
            }
        }
        try (UsbBus local = LibusbBus.open()) {
            UsbContract.await(() ->
                    local.devices().stream().noneMatch(device -> device.info().vendorId() == 0x072F));
        }
    }
}
