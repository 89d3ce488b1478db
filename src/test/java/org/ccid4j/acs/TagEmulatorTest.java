package org.ccid4j.acs;

import static org.ccid4j.acs.Acr1552uTest.assertMessage;
import static org.ccid4j.acs.Transcript.e1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.TagEmulator.Event;
import org.ccid4j.acs.TagEmulator.Kind;
import org.ccid4j.ndef.MimeRecord;
import org.ccid4j.ndef.NdefMessage;
import org.ccid4j.ndef.NdefRecord;
import org.ccid4j.ndef.SmartPosterRecord;
import org.ccid4j.ndef.TextRecord;
import org.ccid4j.ndef.UriRecord;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedPhone;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TagEmulatorTest {
    private static final NdefMessage LINK = NdefMessage.of(UriRecord.of("https://www.acs.com.hk"));
    private static final String IMAGE = "E1 10 F4 00 03 0F D1 01 0B 55 02 61 63 73 2E 63 6F 6D 2E 68 6B FE 00 00";
    private static final String LEAVE = "E0 00 00 40 03 00 00 00";
    private static final String ENTER = "E0 00 00 40 03 02 00 00";

    /** The bytes are those of the ACR1552U's manual, version 1.05, sections 6.1.13 and 6.1.14. */
    @Nested
    class OnTheWire {
        private static final String START = "000102030405060708090A0B" + "5A".repeat(47) + "5B";

        private Transcript wire;
        private TagEmulator emulator;

        @BeforeEach
        void open() throws Exception {
            wire = new Transcript("acr1552u");
            emulator = Acr1552u.of(wire.reader()).emulator();
        }

        @AfterEach
        void close() {
            wire.close();
        }

        @Test
        void theManualsExample_isWrittenOnce() throws Exception {
            entering("00".repeat(24))
                    .expect("E0 00 00 60 1C 01 02 00 18" + IMAGE, "E1 00 00 00 03 18 90 00")
                    .expect("E0 00 00 60 04 00 02 00 18", e1(IMAGE));
            entering(IMAGE);
            emulator.start(LINK);
            emulator.start(LINK);
        }

        @ParameterizedTest
        @CsvSource({"0C9000, took 12 of 24", "186300, 6300"})
        void failedWrite_endsTheEmulation(String reply, String message) {
            entering("00".repeat(24))
                    .expect("E0 00 00 60 1C 01 02 00 18" + IMAGE, e1(reply))
                    .expect(LEAVE, e1("000000"));
            assertMessage(ReaderException.class, message, () -> emulator.start(LINK));
        }

        @Test
        void readerThatTakesOnlyTheManualsExample_stillBecomesATag() throws Exception {
            wire.expect(LEAVE, "63 00")
                    .expect("E0 00 00 40 03 02 00 00", e1("02 00 00"))
                    .expect("E0 00 00 60 04 00 02 00 18", "6A 81")
                    .expect("E0 00 00 60 1C 01 02 00 18" + IMAGE, e1("18 90 00"))
                    .expectUnsupported("E0 00 00 60 04 00 02 00 18");
            emulator.start(LINK);
        }

        @Test
        void writeThatDoesNotReadBack_isAnError() {
            entering("00".repeat(24))
                    .expect("E0 00 00 60 1C 01 02 00 18" + IMAGE, e1("18 90 00"))
                    .expect("E0 00 00 60 04 00 02 00 18", e1("00".repeat(24)))
                    .expect(LEAVE, e1("000000"));
            assertMessage(ReaderException.class, "does not hold", () -> emulator.start(LINK));
        }

        @ParameterizedTest
        @ValueSource(
                strings = {"E1 00 00 00 03 03 00 00", "E1 00 00 00 03 03", "E1 00 00 03 03 01 01", "E1 00 00 00 01 03"})
        void enter_readsItsReplyLeniently(String reply) throws Exception {
            wire.expect(LEAVE, e1("01 00 00")).expect("E0 00 00 40 03 03 00 00", reply);
            emulator.start(Kind.FELICA);
        }

        @ParameterizedTest
        @ValueSource(strings = {"", "E1", "63 00", "E1 00 00 00 02 63 00", "E1 00 00 00 03 00 00 00"})
        void enter_thatFailed_isAnError(String reply) {
            wire.expect(LEAVE, e1("00 00 00")).expect(ENTER, reply);
            assertThrows(ReaderException.class, () -> emulator.start(Kind.TYPE_2));
        }

        @Test
        void felicaMemory_andItsDefaultBlock() throws Exception {
            String block = "10 01 01 00 09 00 00 00 00 00 01 00 00 00 00 1C";
            wire.expect("E0 00 00 60 04 00 03 00 A0", e1(block + "00".repeat(144)))
                    .expect("E0 00 00 60 06 01 03 9E 02 AA BB", e1("02 90 00"));
            assertEquals(Optional.of(NdefMessage.EMPTY), emulator.readNdef(Kind.FELICA));
            emulator.write(Kind.FELICA, 158, Bytes.hex("AABB"));
            assertEquals(Bytes.hex(block), EmulatedImage.of(Kind.FELICA, NdefMessage.EMPTY));
        }

        @ParameterizedTest
        @CsvSource({"0, 01 38", "24, 01 2C"})
        void extendedOffsets_followWhatTheReaderDoes(int probeStart, String address) throws Exception {
            probing(START, START.substring(probeStart, probeStart + 96))
                    .expect("E0 00 01 60 07 01 02" + address + "02 AA BB", e1("02 90 00"))
                    .expect("E0 00 01 60 05 00 02" + address + "02", e1("AA BB"));
            emulator.write(Kind.TYPE_2, 300, Bytes.hex("AABB"));
            assertEquals(Bytes.hex("AABB"), emulator.read(Kind.TYPE_2, 300, 2));
        }

        @Test
        void blankMemory_isMarkedToLearnTheShift_andRestored() throws Exception {
            probing("00".repeat(60), "00".repeat(48))
                    .expect("E0 00 00 60 04 00 02 0C 01", e1("00"))
                    .expect("E0 00 00 60 05 01 02 0C 01 FF", e1("01 90 00"));
            probing("00".repeat(12) + "FF" + "00".repeat(47), "FF" + "00".repeat(47))
                    .expect("E0 00 00 60 05 01 02 0C 01 00", e1("01 90 00"))
                    .expect("E0 00 01 60 06 01 02 01 00 01 AA", e1("01 90 00"));
            emulator.write(Kind.TYPE_2, 256, Bytes.of(0xAA));
        }

        @Test
        void unknownShift_writesNothing() {
            probing(START, "77".repeat(48));
            assertThrows(MalformedDataException.class, () -> emulator.write(Kind.TYPE_2, 250, Bytes.of(new byte[10])));
        }

        @Test
        void identityLockAndDiscovery() throws Exception {
            wire.expect("E0 00 00 61 03 11 22 33", "E1 00 00 00 02 90 00")
                    .expect("E0 00 00 64 06 01 02 03 04 05 06", "E1 00 00 00 06 01 02 03 04 05 06")
                    .expect("E0 00 00 65 01 01", e1("01"))
                    .expect("E0 00 00 65 01 02", e1("02"))
                    .expect("E0 00 00 6A 01 02", e1("02"))
                    .expect("E0 00 00 6A 01 03", e1("03"))
                    .expect("E0 00 00 6A 01 00", e1("00"));
            emulator.setUid(Bytes.hex("112233"));
            emulator.setIdm(Bytes.hex("010203040506"));
            emulator.setLocked(Set.of(Kind.TYPE_2));
            emulator.setLocked(Set.of(Kind.FELICA));
            emulator.startDiscovery(Kind.TYPE_2);
            emulator.startDiscovery(Kind.FELICA);
            emulator.stopDiscovery();
        }

        @ParameterizedTest
        @CsvSource({"01, DETECTED", "02, WRITTEN", "04, READ", "08, READ_COMPLETELY", "10, REMOVED", "E0, ACTIVATED"})
        void status(String bits, Event event) throws Exception {
            wire.expect("E0 00 00 69 00", e1(bits));
            assertEquals(Set.of(event), emulator.status());
        }

        @Test
        void valuesOutOfRange_areRefusedUnsent() {
            Class<IllegalArgumentException> refused = IllegalArgumentException.class;
            assertMessage(refused, "1948", () -> emulator.start(ofSize(1949)));
            assertMessage(refused, "144", () -> emulator.start(Kind.FELICA, ofSize(145)));
            assertMessage(refused, "1987", () -> emulator.read(Kind.TYPE_2, 1988, 1));
            assertMessage(refused, "1 to 10", () -> emulator.write(Kind.FELICA, 150, Bytes.of(new byte[11])));
            assertMessage(refused, "3 bytes", () -> emulator.setUid(Bytes.hex("08112233")));
            assertMessage(refused, "6 bytes", () -> emulator.setIdm(Bytes.hex("0388010203040506")));
        }

        private Transcript entering(String memory) {
            return wire.expect(LEAVE, e1("00 00 00"))
                    .expect(ENTER, e1("02 00 00"))
                    .expect("E0 00 00 60 04 00 02 00 18", e1(memory));
        }

        private Transcript probing(String fromZero, String fromTwelve) {
            return wire.expect("E0 00 00 60 04 00 02 00 3C", e1(fromZero))
                    .expect("E0 00 01 60 05 00 02 00 0C 30", e1(fromTwelve));
        }
    }

    @Nested
    class WithAPhone {
        private final SimulatedReader simulated = SimulatedReader.of("acr1552u:ntag215");
        private final SimulatedPhone phone = simulated.phone();
        private final Readers readers = Readers.of(Simulator.of(simulated));
        private Acr1552u reader;
        private TagEmulator emulator;

        @BeforeEach
        void open() throws Exception {
            reader = Acr1552u.open(readers.select());
            emulator = reader.emulator();
        }

        @AfterEach
        void close() {
            readers.close();
        }

        @Test
        void messagesOfEverySize_areRead_oneAfterAnother() throws Exception {
            for (int size : new int[] {1948, 6, 241, 242, 249, 250, 254, 255, 256, 497, 1947}) {
                emulator.start(ofSize(size));
                assertEquals(Optional.of(ofSize(size).encode()), phone.readNdef(), size + " bytes");
                assertEquals(0xFE, phone.read().orElseThrow().get(4 + (size < 255 ? 2 : 4) + size), "terminator");
                assertEquals(Optional.of(ofSize(size)), emulator.readNdef(Kind.TYPE_2));
            }
            for (int size : new int[] {144, 16, 17}) {
                emulator.start(Kind.FELICA, ofSize(size));
                assertEquals(Optional.of(ofSize(size).encode()), phone.readNdef(), size + " bytes");
                assertEquals(Optional.of(ofSize(size)), emulator.readNdef(Kind.FELICA));
            }
        }

        @Test
        void theManualsSmartPoster_isServedAsItIs() throws Exception {
            Bytes poster = Bytes.hex("D1 02 0F 53 70 D1 01 0B 55 01 61 63 73 2E 63 6F 6D 2E 68 6B");
            emulator.start(NdefMessage.decode(poster));
            assertEquals(Optional.of(poster), phone.readNdef());
            NdefRecord record =
                    emulator.readNdef(Kind.TYPE_2).orElseThrow().records().get(0);
            assertEquals(
                    "http://www.acs.com.hk",
                    assertInstanceOf(SmartPosterRecord.class, record).uri());
        }

        @Test
        void aPhoneThatComesMidway_findsAWholeMessageOrAnEmptyTag() throws Exception {
            emulator.start(ofSize(900));
            Set<Bytes> seen = ConcurrentHashMap.newKeySet();
            simulated.inject(Fault.rewrite((command, reply) -> {
                phone.readNdef().ifPresent(seen::add);
                return reply;
            }));
            emulator.start(ofSize(1000));
            assertEquals(Set.of(ofSize(900).encode(), Bytes.EMPTY, ofSize(1000).encode()), seen);
        }

        @Test
        void aPhoneWrites_unlessLocked_andStopBringsCardsBack() throws Exception {
            assertEquals(Optional.empty(), emulator.readNdef(Kind.TYPE_2));
            emulator.setUid(Bytes.hex("112233"));
            emulator.start(LINK);
            assertEquals(Bytes.hex("112233"), phone.uid().orElseThrow().slice(1));
            assertFalse(reader.slot().isCardPresent());

            Bytes greeting = Bytes.hex("00 01 03 A0 10 44 03 09 D1 01 05 54 02 65 6E 48 69 FE");
            assertTrue(phone.write(4, greeting));
            assertTrue(emulator.status().contains(Event.WRITTEN));
            assertEquals(Optional.of(NdefMessage.of(TextRecord.of("Hi", "en"))), emulator.readNdef(Kind.TYPE_2));
            emulator.setLocked(Set.of(Kind.TYPE_2));
            assertFalse(phone.write(4, greeting));

            emulator.stop();
            assertEquals(Optional.empty(), phone.readNdef());
            assertTrue(reader.slot().isCardPresent());
        }
    }

    /** A message that encodes to {@code size} bytes, whose content depends on that size. */
    private static NdefMessage ofSize(int size) {
        int header = size - 6 > 255 ? 9 : 6;
        Bytes payload = Bytes.of(IntStream.range(0, size - header)
                .map(i -> (i * 31 + size) & 0xFF)
                .toArray());
        NdefMessage message = NdefMessage.of(MimeRecord.of("a/b", payload));
        assertEquals(size, message.encode().length());
        return message;
    }
}
