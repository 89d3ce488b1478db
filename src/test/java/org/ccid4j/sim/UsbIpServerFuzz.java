package org.ccid4j.sim;

import java.io.EOFException;
import java.io.IOException;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.fuzz.Input;
import org.ccid4j.fuzz.MemorySocket;
import org.ccid4j.fuzz.Target;
import org.ccid4j.usb.UsbConnection;

/** What a USB/IP client sends to the simulator. However it leaves, the reader must be free for the next one. */
public final class UsbIpServerFuzz implements Target {
    private static final List<String> READERS = List.of("acr122u:ultralight", "acr1552u:ultralight", "tpdu");
    private static final String IMPORT = "0111 8003 00000000 312D31" + "00".repeat(29);
    private static final String NO_SETUP = "00".repeat(8);

    @Override
    public List<Input> seeds() {
        String control = submit(1, 1, 0, 255, "8006 0002 0000 FF00")
                + submit(2, 1, 0, 255, "8006 0203 0904 FF00")
                + submit(3, 0, 0, 0, "2101 0001 0000 0000")
                + submit(4, 0, 0, 0, "0201 0000 8200 0000")
                + submit(5, 0, 0, 0, "2303 0400 0000 0000");
        String bulk = submit(1, 1, 1, 8, NO_SETUP) + submit(2, 0, 2, 10, NO_SETUP) + "62 00000000 00 01 000000"
                + submit(3, 1, 2, 64, NO_SETUP) + submit(4, 1, 2, 64, NO_SETUP)
                + "%08X%08X%024X%08X%048X".formatted(2, 5, 0, 4, 0);
        return List.of(
                Input.ofHex(1, 0, "0111 8005 00000000"),
                Input.ofHex(0, 0, IMPORT + control),
                Input.ofHex(0, 0, IMPORT + bulk),
                Input.ofHex(1, 0, IMPORT + bulk));
    }

    @Override
    public boolean run(Input input) throws ReaderException {
        Simulator simulator = Simulator.of(input.choose(READERS));
        MemorySocket client = new MemorySocket(input.body());
        try {
            new UsbIpHandshake(simulator, client).run();
        } catch (EOFException hungUp) {
            // This is how every client of a session leaves.
        } catch (IOException e) {
            Target.refused(e);
        }
        try (UsbConnection next = simulator.devices().get(0).open()) {
            next.claim(0);
        }
        return client.sent().startsWith(Bytes.hex("0111"));
    }

    private static String submit(int sequence, int direction, int endpoint, int length, String setup) {
        return "%08X%08X%08X%08X%08X%08X%08X%024X".formatted(1, sequence, 0x10002, direction, endpoint, 0, length, 0)
                + setup;
    }
}
