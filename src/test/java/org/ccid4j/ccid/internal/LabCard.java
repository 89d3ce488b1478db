package org.ccid4j.ccid.internal;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.internal.T0;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.HostCommand;
import org.ccid4j.sim.SimulatedContactCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.ccid4j.sim.UsbIpServer;

/** The cards of {@link TpduLevelIT}, each in a simulated reader that leaves PPS and the protocol to the host. */
enum LabCard {
    T0(() -> SimulatedContactCard.of("t0")),
    LRC(() -> SimulatedContactCard.of("t1")),
    CRC(() -> SimulatedContactCard.of("t1-crc")),
    NOISY(() -> SimulatedContactCard.of("t1")),
    /** Offers T=0 first, and a rate that is too fast for the reader. */
    DUAL(() -> SimulatedContactCard.of(Bytes.hex("3B D0 97 02 80 31 FE 45 4F"), Rig::echo)),
    SPECIFIC(() -> SimulatedContactCard.of(Bytes.hex("3F 90 18 91 81 31 80 75 5C"), Rig::echo)),
    JAVA_CARD(JavaCard::withSha1Applet);

    static final Bytes DATA = Rig.echoOf(2000).data();

    private static final String USB_ID = "0BDA:0165";
    private static final int FAULT_SPACING = 5;

    private final Supplier<SimulatedContactCard> card;

    LabCard(Supplier<SimulatedContactCard> card) {
        this.card = card;
    }

    List<Bytes> commands() {
        if (this == T0) {
            return List.of(Rig.echoOf(255).withNe(0).bytes(), Bytes.hex("00C00000FF"), Bytes.hex("00B0000010"));
        }
        Stream<CommandApdu> commands = this == JAVA_CARD
                ? Stream.of(JavaCard.SELECT, JavaCard.digest(DATA), JavaCard.echo(DATA))
                : Stream.of(Rig.echoOf(1), Rig.echoOf(255), Rig.echoOf(2000), Rig.echoOf(1999));
        return commands.map(CommandApdu::bytes).toList();
    }

    /** With a port, serves the readers over USB/IP. Without, drives them through the kernel. */
    public static void main(String[] args) throws IOException {
        if (args.length == 0) {
            drive();
        } else {
            serve(Integer.parseInt(args[0]));
        }
    }

    private static void drive() throws ReaderException {
        try (Readers readers = Readers.usb()) {
            for (LabCard card : values()) {
                try (Reader reader = readers.list(USB_ID).get(card.ordinal()).open()) {
                    Card connected = reader.slot().connect();
                    for (Bytes command : card.commands()) {
                        System.out.println(card + " " + connected.transmitRaw(command));
                    }
                }
            }
            try (Reader qemu = readers.open("08E6:4433")) {
                Card connected = qemu.awaitCard(Duration.ofSeconds(30));
                System.out.println("QEMU " + connected.protocol() + " "
                        + connected.transmitRaw(Bytes.hex("00A4040007A000000079010000")));
            }
        }
    }

    /** Each line of input names a driver that has finished, and has what it sent printed. */
    private static void serve(int port) throws IOException {
        Map<LabCard, SimulatedReader> readers = new EnumMap<>(LabCard.class);
        for (LabCard card : values()) {
            readers.put(card, SimulatedReader.of("tpdu"));
            readers.get(card).insert(0, card.card.get());
        }
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        try (UsbIpServer server =
                UsbIpServer.start(Simulator.of(readers.values().toArray(SimulatedReader[]::new)), port)) {
            disturb(readers.get(NOISY));
            System.out.println(server.address());
            for (String driver = input.readLine(); driver != null; driver = input.readLine()) {
                for (LabCard card : values()) {
                    print(driver + " " + card, readers.get(card));
                }
                System.out.println(driver + " faults " + readers.get(NOISY).faultCount());
                disturb(readers.get(NOISY));
            }
        }
    }

    private static void print(String prefix, SimulatedReader reader) {
        for (HostCommand command : reader.commands()) {
            if (command.type() == Rig.SET_PARAMETERS || command.type() == Rig.XFR_BLOCK) {
                System.out.println(prefix + " " + Bytes.of(command.type())
                        + command.message().slice(7));
            }
        }
        reader.clearLog();
    }

    private static void disturb(SimulatedReader reader) {
        List<Fault> faults = List.of(
                Fault.blockCorrupted(),
                Fault.blockRejected(),
                Fault.blockWaitRequest(2),
                Fault.blockRepeated(),
                Fault.blockSizeRequest(48));
        reader.clearFaults();
        for (int i = 0; i < 100; i++) {
            reader.inject(faults.get(i % faults.size()).at(FAULT_SPACING * (i + 1L)));
        }
    }
}
