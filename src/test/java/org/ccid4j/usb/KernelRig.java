package org.ccid4j.usb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import org.ccid4j.ReaderException;
import org.ccid4j.sim.Simulator;
import org.ccid4j.sim.UsbIpServer;
import org.ccid4j.usb.libusb.LibusbBus;

/** In the lab's guest: a back end for local USB, with the simulator attached to the kernel over USB/IP. */
public final class KernelRig implements Rig {
    private final Simulator simulator = Simulator.of();
    private final UsbIpServer server = UsbIpServer.start(simulator, 0);
    private final UsbBus bus;

    /** One check of a program in the guest. */
    public interface Step {
        Object run() throws Exception;
    }

    public KernelRig(UsbBus bus) throws ReaderException {
        this.bus = bus;
    }

    /** Prints "NAME: RESULT", or "NAME: failed" and a stack trace on standard error. */
    public static void report(String name, Step step) {
        try {
            System.out.println(name + ": " + step.run());
        } catch (Exception | AssertionError e) {
            System.out.println(name + ": failed");
            System.err.println(name);
            e.printStackTrace();
        }
    }

    @Override
    public UsbBus bus() {
        return bus;
    }

    @Override
    public Simulator simulator() {
        return simulator;
    }

    @Override
    public void attach() throws Exception {
        attach("1-1");
    }

    /** Hands the kernel the reader at that port of the simulator. */
    public void attach(String busId) throws Exception {
        String port = String.valueOf(server.address().getPort());
        Process usbip = new ProcessBuilder("usbip", "--tcp-port", port, "attach", "-r", "127.0.0.1", "-b", busId)
                .redirectErrorStream(true)
                .start();
        String output = new String(usbip.getInputStream().readAllBytes(), UTF_8);
        assertEquals(0, usbip.waitFor(), output);
    }

    @Override
    public boolean keepsDataOfCancelledReads() {
        return !(bus instanceof LibusbBus);
    }

    @Override
    public void close() {
        bus.close();
        server.close();
    }
}
