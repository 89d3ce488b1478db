package org.ccid4j.acs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.ccid4j.Bytes;
import org.ccid4j.ndef.NdefMessage;
import org.ccid4j.ndef.UriRecord;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.SimulatedScreen;
import org.ccid4j.sim.Simulator;
import org.ccid4j.sim.UsbIpServer;

/** Runs in the lab's guest: drives each model through libusb, and prints a line for each thing that it sees. */
final class AcsLab {
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final Duration BEEP = Duration.ofMillis(100);

    private AcsLab() {}

    /** Serves the three readers, lets the kernel attach them, and prints what the host and the simulator each see. */
    public static void main(String[] args) throws Exception {
        SimulatedReader acr122u = SimulatedReader.of("acr122u:classic1k");
        SimulatedReader acr1222l = SimulatedReader.of("acr1222l:classic1k");
        SimulatedReader acr1552u = SimulatedReader.of("acr1552u:classic1k");
        try (UsbIpServer server =
                UsbIpServer.start(Simulator.of(acr122u, acr1222l, acr1552u), Integer.parseInt(args[0]))) {
            System.out.println(server.address());
            new BufferedReader(new InputStreamReader(System.in, UTF_8)).readLine();
            try (Readers readers = Readers.usb()) {
                acr122u(Acr122u.open(readers.select("072F:2200")), acr122u);
                acr1222l(Acr1222l.open(readers.select("072F:2206")), acr1222l);
                acr1552u(Acr1552u.open(readers.select("072F:2303")), acr1552u);
            }
        } finally {
            System.out.println("finished");
        }
    }

    private static void acr122u(Acr122u reader, SimulatedReader simulated) throws Exception {
        shared(reader, simulated);
        LedPattern blink = LedPattern.of(BEEP, BEEP).withFirstLit(Led.RED).withFinalState(Led.RED, true);
        print(reader, "pattern", reader.play(blink));
        reader.setChipTimeout(Duration.ofSeconds(10));
        print(reader, "options", reader.piccOptions());
        print(reader, "chip", reader.pn532().transmit(Bytes.hex("D402")));
        reader.pn532().setAntenna(false);
        print(reader, "targets", reader.pn532().status().targets());
    }

    private static void acr1222l(Acr1222l reader, SimulatedReader simulated) throws Exception {
        shared(reader, simulated);
        print(reader, "serial", reader.serialNumber());
        print(reader, "signals", reader.signals());
        print(reader, "chip", reader.pn532().transmit(Bytes.hex("D402")));

        Lcd lcd = reader.lcd();
        LcdImage image = LcdImage.of((x, y) -> x > 3 * y);
        lcd.draw(image);
        print(reader, "picture", simulated.screen().orElseThrow().pixels().equals(image.bytes()));
        lcd.show("Hello", "中文");
        lcd.setBacklight(true);
        lcd.setContrast(3);
        lcd.scroll(LcdScroll.towards(LcdScroll.Direction.LEFT));
        lcd.pauseScrolling();
        SimulatedScreen screen = simulated.screen().orElseThrow();
        print(reader, "text", screen.lines().equals(List.of("Hello", "中文")));
        print(reader, "display", List.of(screen.backlight(), screen.contrast(), screen.scrolling()));

        // With 47 bytes the command fills one packet exactly, and with 54 the reply does.
        for (int length : new int[] {47, 54, StorageArea.SIZE}) {
            Bytes data = Bytes.of(
                    IntStream.range(0, length).map(i -> (i + length) & 0xFF).toArray());
            reader.storage(2).write(data);
            print(reader, "storage " + length, reader.storage(2).read(length).equals(data));
        }

        Acos3 sam = Acos3.of(reader.sam(1).connect());
        sam.submitIssuerCode(Bytes.of("ACOSTEST".getBytes(UTF_8)));
        sam.resetPersonalisation(1);
        sam.defineFile(0, 0x5555, 255, 1);
        sam.selectFile(0x5555);
        sam.writeRecord(0, 0, Bytes.hex("0102030405060708"));
        print(reader, "acos3", sam.readRecord(0, 0, 8));
    }

    private static void acr1552u(Acr1552u reader, SimulatedReader simulated) throws Exception {
        shared(reader, simulated);
        print(reader, "serial", reader.serialNumber());
        reader.beep(BEEP, BEEP, 2);
        print(reader, "buzzer and LEDs", List.of(simulated.beeps().size(), reader.litLeds()));
        print(reader, "card", List.of(reader.radio().status(), reader.radio().cardType()));
        reader.setting("max-bit-rate").set("848");
        reader.setting("keyboard-end").set("tab");
        reader.setting("host-interface").set("both");
        List<String> values = new ArrayList<>();
        for (Setting setting : reader.settings()) {
            values.add(setting.name() + "=" + setting.value().orElse("?"));
        }
        print(
                reader,
                "settings",
                values.containsAll(List.of("max-bit-rate=848", "keyboard-end=tab", "host-interface=both")));

        Acos6Sam sam = reader.sam();
        sam.loadBulkKey(Acos6.KeyId.local(1), Acos6.KeySize.BYTES_16);
        print(
                reader,
                "sam",
                sam.encrypt(
                        Acos6.EncryptMode.ECB, Acos6.Cipher.DES, Acos6.WorkingKey.BULK, Bytes.hex("0011223344556677")));

        try (TransparentSession session = reader.openSession()) {
            print(
                    reader,
                    "SAK",
                    session.switchProtocol(TransparentSession.Standard.ISO_14443_A, TransparentSession.Layer.PART_3));
        }

        // The lengths make a write and a reply fill one packet exactly, and the last needs the extended commands.
        for (int length : new int[] {45, 49, 1900}) {
            Bytes data = Bytes.of(
                    IntStream.range(0, length).map(i -> (i * 7 + length) & 0xFF).toArray());
            reader.emulator().write(TagEmulator.Kind.TYPE_2, 0, data);
            print(
                    reader,
                    "memory " + length,
                    reader.emulator().read(TagEmulator.Kind.TYPE_2, 0, length).equals(data));
        }
        reader.emulator().start(NdefMessage.of(UriRecord.of("https://www.acs.com.hk")));
        print(reader, "phone", simulated.phone().readNdef().orElseThrow());
        reader.emulator().stop();
        print(
                reader,
                "reader again",
                reader.slot()
                        .awaitCard(PATIENCE)
                        .uid()
                        .equals(simulated.card().orElseThrow().uid()));
        print(reader, "power read back", reader.radio().setPower(Radio.Power.PERCENT_40));
    }

    private static void shared(AcsReader reader, SimulatedReader simulated) throws Exception {
        Card card = reader.slot().awaitCard(PATIENCE);
        print(reader, "firmware", reader.firmwareVersion());
        reader.setLitLeds(Led.GREEN);
        reader.beep(BEEP);
        reader.setBeepOnTap(false);
        reader.setPollingInterval(Duration.ofMillis(500));
        print(reader, "panel", List.of(simulated.leds(), simulated.beeps()));
        print(reader, "interval", reader.setting("polling-interval").value().orElseThrow());
        print(
                reader,
                "card kept",
                card.uid().equals(simulated.card().orElseThrow().uid()));
    }

    private static void print(AcsReader reader, String what, Object value) {
        System.out.println(reader.getClass().getSimpleName() + " " + what + ": " + value);
    }
}
