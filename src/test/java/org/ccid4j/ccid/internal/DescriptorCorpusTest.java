package org.ccid4j.ccid.internal;

import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.ClassDescriptor;
import org.ccid4j.ccid.ExchangeLevel;
import org.ccid4j.ccid.Feature;
import org.ccid4j.ccid.Voltage;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.Protocol;
import org.ccid4j.iso7816.ResponseApdu;
import org.ccid4j.reader.Card;
import org.ccid4j.testing.Corpus;
import org.junit.jupiter.api.Test;

/** The descriptors of 773 real interfaces, each on a simulated reader with its USB ID, class, number and endpoints. */
class DescriptorCorpusTest {
    private static final Map<String, ExchangeLevel> LEVELS = Map.of(
            "character", ExchangeLevel.CHARACTER,
            "tpdu", ExchangeLevel.TPDU,
            "short_apdu", ExchangeLevel.SHORT_APDU,
            "extended_apdu", ExchangeLevel.EXTENDED_APDU);

    private record Row(List<String> columns, List<String> cells) {
        String text(String column) {
            return cells.get(columns.indexOf(column));
        }

        int number(String column, int radix) {
            return Integer.parseInt(text(column), radix);
        }

        Bytes descriptor() {
            return Bytes.hex(text("ccid_descriptor_hex"));
        }
    }

    @Test
    void everyRow_parsesToTheValuesThatLibccidPrinted() throws Exception {
        for (Row row : rows()) {
            ClassDescriptor descriptor = ClassDescriptor.parse(row.descriptor());
            assertEquals(
                    List.of(
                            LEVELS.get(row.text("exchange_level")),
                            row.number("bMaxSlotIndex", 10) + 1,
                            row.number("dwMaxCCIDMessageLength", 10),
                            row.number("dwProtocols", 16) & 3,
                            (row.number("dwFeatures", 16) & 0x40) != 0),
                    List.of(
                            descriptor.level(),
                            descriptor.slotCount(),
                            (int) descriptor.maxMessageLength(),
                            descriptor.protocols().stream()
                                    .mapToInt(protocol -> 1 << protocol.number())
                                    .sum(),
                            descriptor.has(Feature.AUTO_NEGOTIATION)),
                    row.text("file"));
        }
    }

    @Test
    void everyRow_exchangesApdusOrIsRefusedByName() throws Exception {
        Map<String, Integer> counts = new TreeMap<>();
        assertAll(rows().stream().map(row -> () -> {
            try {
                counts.merge(drive(row), 1, Integer::sum);
            } catch (ReaderException e) {
                throw new AssertionError(row.text("file") + ": " + e.getMessage(), e);
            }
        }));
        assertEquals(
                Map.of("tpdu", 277, "short_apdu", 186, "extended_apdu", 295, "character level", 3, "ICCD", 12), counts);
    }

    static Bytes withoutInterruptEndpoint(Bytes descriptors) {
        return descriptors
                .slice(0, Rig.INTERRUPT_ENDPOINT)
                .concat(descriptors.slice(Rig.INTERRUPT_ENDPOINT + Rig.ENDPOINT_SIZE));
    }

    private static String drive(Row row) throws ReaderException {
        try (Rig rig = rigFor(row)) {
            assertEquals(1, rig.readers().list().size(), row.text("file"));
            boolean iccd = row.number("bInterfaceProtocol", 10) != 0;
            if (iccd || row.text("exchange_level").equals("character")) {
                String reason = iccd ? "ICCD" : "character level";
                assertTrue(assertThrows(NotSupportedException.class, rig::slot)
                        .getMessage()
                        .contains(reason));
                return reason;
            }
            int protocols = row.number("dwProtocols", 16) & 3;
            if (protocols != 2) {
                exchange(rig, "3B 10 96", 40);
            }
            if (protocols != 1) {
                exchange(
                        rig,
                        "3B 90 96 81 31 80 45 73",
                        row.text("exchange_level").equals("tpdu") ? 600 : 40);
            }
            exchange(rig, "3B 90 18 80 31 80 45 FC", 40);
            assertEquals("claim " + row.text("bInterfaceNumber"), rig.usbCalls.get(0));
            return row.text("exchange_level");
        }
    }

    private static void exchange(Rig rig, String atr, int length) throws ReaderException {
        rig.insert(atr);
        CommandApdu command = Rig.echoOf(length);
        Card card = rig.slot().powerOn(Voltage.AUTOMATIC, Set.of(Protocol.values()));
        assertEquals(Bytes.hex(atr), card.atr().bytes());
        assertEquals(new ResponseApdu(command.data(), 0x9000), card.transmit(command));
    }

    private static Rig rigFor(Row row) {
        return new Rig(row.text("vid") + ":" + row.text("pid"), row.descriptor())
                .release(row.number("bcdDevice", 16))
                .patch(Rig.INTERFACE_NUMBER, Bytes.of(row.number("bInterfaceNumber", 10)))
                .patch(Rig.INTERFACE_CLASS, Bytes.hex(row.text("bInterfaceClass")))
                .patch(Rig.INTERFACE_PROTOCOL, Bytes.of(row.number("bInterfaceProtocol", 10)))
                .bend(all -> switch (row.number("bNumEndpoints", 10)) {
                    case 0 -> all.slice(0, Rig.INTERRUPT_ENDPOINT);
                    case 1 -> all.slice(0, Rig.INTERRUPT_ENDPOINT + Rig.ENDPOINT_SIZE);
                    case 2 -> withoutInterruptEndpoint(all);
                    default -> all;
                });
    }

    private static List<Row> rows() throws IOException {
        List<List<String>> lines = Files.readAllLines(Corpus.file("reference/descriptors.tsv")).stream()
                .map(line -> List.of(line.split("\t", -1)))
                .toList();
        assertEquals(1 + 773, lines.size());
        return lines.stream().skip(1).map(cells -> new Row(lines.get(0), cells)).toList();
    }
}
