package org.ccid4j.sim;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Text;
import org.ccid4j.sim.internal.Wire;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbInterface;

/** A client's first request: for the list of devices, or to import one (Linux, Documentation/usb/usbip_protocol). */
final class UsbIpHandshake {
    private static final int VERSION = 0x0111;
    private static final int REQUEST = 0x8000;
    private static final int DEVLIST = 0x0005;
    private static final int IMPORT = 0x0003;
    private static final int OK = 0;
    private static final int DEVICE_BUSY = 2;
    private static final int NO_DEVICE = 4;
    private static final int PATH_SIZE = 256;
    private static final int BUS_ID_SIZE = 32;
    private static final int BUS_NUMBER = 1;
    private static final int FULL_SPEED = 2;
    private static final int TIMEOUT_MILLIS = 30_000;

    /** A client that reconnects at once must not lose a race with the end of its own last connection. */
    private static final Duration RELEASE_WAIT = Duration.ofMillis(500);

    private final Simulator simulator;
    private final Socket socket;
    private final DataInputStream in;
    private final DataOutputStream out;

    UsbIpHandshake(Simulator simulator, Socket socket) throws IOException {
        this.simulator = simulator;
        this.socket = socket;
        this.in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
        this.out = new DataOutputStream(new BufferedOutputStream(socket.getOutputStream()));
    }

    void run() throws IOException {
        socket.setTcpNoDelay(true);
        socket.setKeepAlive(true);
        socket.setSoTimeout(TIMEOUT_MILLIS);
        int version = in.readUnsignedShort();
        int code = in.readUnsignedShort();
        in.skipNBytes(Integer.BYTES);
        if (version == VERSION && code == (REQUEST | DEVLIST)) {
            list();
        } else if (version == VERSION && code == (REQUEST | IMPORT)) {
            export(readBusId());
        } else {
            throw new ProtocolException("unknown request " + Text.hex(code, 4) + " of version " + Text.hex(version, 4));
        }
        out.flush();
    }

    private void list() throws IOException {
        List<UsbDevice> devices = simulator.devices();
        writeHeader(DEVLIST, OK);
        out.writeInt(devices.size());
        for (UsbDevice device : devices) {
            writeDevice(device.info());
            for (UsbInterface usbInterface : UsbInterface.listOf(device.info())) {
                out.write(new byte[] {(byte) usbInterface.interfaceClass(), 0, (byte) usbInterface.protocol(), 0});
            }
        }
    }

    private void export(String busId) throws IOException {
        Optional<Attachment> found = simulator.attachments().stream()
                .filter(attachment -> attachment.info().portPath().equals(busId))
                .findFirst();
        if (found.isEmpty()) {
            writeHeader(IMPORT, NO_DEVICE);
            return;
        }
        Device device = found.get().reader().device();
        try (SimulatedConnection connection = found.get().open()) {
            if (!claimAll(device, connection)) {
                writeHeader(IMPORT, DEVICE_BUSY);
                return;
            }
            writeHeader(IMPORT, OK);
            writeDevice(found.get().info());
            out.flush();
            socket.setSoTimeout(0);
            new UsbIpSession(device, connection, socket, in, out).run();
        }
    }

    private static boolean claimAll(Device device, SimulatedConnection connection) throws ReaderException {
        Deadline deadline = Deadline.after(RELEASE_WAIT);
        synchronized (device) {
            while (device.connections().stream().anyMatch(SimulatedConnection::hasClaims)) {
                if (deadline.hasPassed()) {
                    return false;
                }
                connection.await(deadline.remainingNanos());
            }
            for (int i = 0; i < device.interfaces().size(); i++) {
                connection.claim(i);
            }
            return true;
        }
    }

    private String readBusId() throws IOException {
        byte[] field = new byte[BUS_ID_SIZE];
        in.readFully(field);
        String text = new String(field, StandardCharsets.US_ASCII) + '\0';
        return text.substring(0, text.indexOf('\0'));
    }

    private void writeHeader(int code, int status) throws IOException {
        out.writeShort(VERSION);
        out.writeShort(code);
        out.writeInt(status);
    }

    private void writeDevice(UsbDeviceInfo info) throws IOException {
        out.write(Arrays.copyOf(Wire.ascii("/ccid4j/sim/" + info.portPath()).toArray(), PATH_SIZE));
        out.write(Arrays.copyOf(Wire.ascii(info.portPath()).toArray(), BUS_ID_SIZE));
        out.writeInt(BUS_NUMBER);
        out.writeInt(info.address());
        out.writeInt(FULL_SPEED);
        out.writeShort(info.vendorId());
        out.writeShort(info.productId());
        out.writeShort(info.release());
        // Class, subclass and protocol are left to the interfaces; configuration 1 of 1 is active.
        out.write(new byte[] {0, 0, 0, 1, 1, (byte) UsbInterface.listOf(info).size()});
    }
}
