package org.ccid4j.usb.usbip;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.time.Duration;
import java.util.List;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.fuzz.Input;
import org.ccid4j.fuzz.MemorySocket;
import org.ccid4j.fuzz.Target;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.internal.Transfer;
import org.ccid4j.usb.internal.Transfers;

/** What a USB/IP server sends: its list, its answer to an import, and the results of transfers. Also its address. */
public final class UsbIpClientFuzz implements Target {
    private static final Duration LIMIT = Duration.ofMinutes(1);
    private static final Server SERVER = new Server("server.invalid", 3240);
    private static final String DEVICE =
            "00".repeat(256) + "312D31" + "00".repeat(29) + "00000001 00000002 00000002 072F 2200 0207 000000 010101";
    private static final Export WANTED = new Export("1-1", 1, 2, 0x072F2200, 0, 0, 0);

    @Override
    public List<Input> seeds() {
        return List.of(
                Input.ofHex(0, 0, "0111 0005 00000000 00000001" + DEVICE + "0B000000"),
                Input.ofHex(1, 0, "0111 0003 00000000" + DEVICE),
                Input.ofHex(2, 0, result(3, 3, 0, 2) + "AABB" + result(3, 4, 0, 8) + result(4, 8, -104, 0)),
                Input.ofText(3, 0, "[fe80::1%eth0]:3240"),
                Input.ofText(3, 0, "gateway.invalid:1"));
    }

    @Override
    public boolean run(Input input) {
        try (Wire wire = new Wire(new MemorySocket(input.body()))) {
            switch (input.choice() % 4) {
                case 0 -> Target.assertPrintable(new Handshake(SERVER, wire, LIMIT).list());
                case 1 ->
                    assertEquals(
                            WANTED,
                            new Handshake(SERVER, wire, LIMIT).take(WANTED).identity());
                case 2 -> transfers(wire);
                default -> {
                    return address(input.text());
                }
            }
            return true;
        } catch (ReaderException e) {
            return Target.refused(e);
        }
    }

    private static void transfers(Wire wire) throws ReaderException {
        Transfers transfers = new Transfers("The reader");
        Session session = new Session(wire, transfers, WANTED.deviceId(), LIMIT);
        Transfer withdrawn = Transfer.control(new ControlRequest(0x80, 0, 0, 0), new byte[2]);
        session.submit(Transfer.control(new ControlRequest(0x80, 6, 0x100, 0), new byte[18]));
        session.submit(Transfer.control(new ControlRequest(0x21, 1, 0, 0), new byte[8]));
        session.submit(withdrawn);
        session.cancel(withdrawn);
        session.receive();
        Target.refused(assertThrows(ReaderGoneException.class, transfers::checkOpen));
    }

    private static boolean address(String text) {
        Server server;
        try {
            server = Server.parse(text);
        } catch (IllegalArgumentException e) {
            return Target.refused(e);
        }
        assertEquals(server, Server.parse(server.toString().substring("USB/IP server ".length())));
        return true;
    }

    private static String result(int command, int sequence, int status, int length) {
        return "%08X%08X%024X%08X%08X%040X".formatted(command, sequence, 0, status, length, 0);
    }
}
