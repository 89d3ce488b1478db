package org.ccid4j.tag;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TlvAreaTest {
    @ParameterizedTest
    @CsvSource({
        "plain, 03 03 AABBCC FE",
        "after padding, 00 00 00 03 03 AABBCC",
        "after a proprietary TLV, FD 02 03FE 03 03 AABBCC",
        "after a reserved type, 77 01 03 03 03 AABBCC",
        "needlessly long length, 03 FF 0003 AABBCC",
        "around reserved memory, 02 03 20 02 02  03 03 AA 7777 BBCC",
        "around 9 lock bits, 01 03 21 09 32  03 03 AABB 7777 CC",
        "header split by reserved memory, 02 03 06 02 04  03 7777 03 AABBCC",
        "control TLV that points at itself, 02 03 00 05 04  03 03 AABBCC"
    })
    void read_findsTheMessage(String layout, String memory) throws Exception {
        assertEquals(
                Bytes.hex("AABBCC"),
                new Memory(4, 48, Bytes.hex(memory)).store().read(),
                layout);
    }

    @ParameterizedTest
    @ValueSource(strings = {"48 05 6C6C6F", "FD 7F", "FF FF FF FF", "01 02 0000 FE"})
    void findStore_leavesOtherDataAlone(String memory) throws Exception {
        assertEquals(Optional.empty(), new Memory(4, 48, Bytes.hex(memory)).find());
    }

    @ParameterizedTest
    @CsvSource({
        "'', 03 02 AABB FE",
        "00 00 00 FE 77, 00 00 00 03 02 AABB FE",
        "FD 01 77, FD 01 77 03 02 AABB FE",
        "02 03 20 04 02 03 00 FE 77777777, 02 03 20 04 02 03 02 AA 77777777 BB FE"
    })
    void write_keepsWhatIsNotOurs(String before, String after) throws Exception {
        Memory memory = new Memory(4, 48, Bytes.hex(before));
        memory.store(Bytes.hex("AABB"));
        assertEquals(new Memory(4, 48, Bytes.hex(after)).content(), memory.content());
    }

    @Test
    void write_dropsTheTerminatorOfAMessageThatFillsTheArea() throws Exception {
        Memory memory = new Memory(4, 8, Bytes.hex("0300FE"));
        assertEquals(6, memory.store().capacity());
        memory.store(Bytes.hex("010203040506"));
        assertEquals(Bytes.hex("0306010203040506"), memory.content());
    }

    @Test
    void write_ofTheSameMessageSendsNothing() throws Exception {
        assertEquals(
                List.of(), new Memory(4, 16, Bytes.hex("0302AABBFE")).store().planWrite(Bytes.hex("AABB")));
    }

    @Property(seed = "1")
    void write_leavesOldEmptyOrNewAfterEveryStep(
            @ForAll("unitSizes") int unitSize,
            @ForAll @IntRange(max = 17) int padding,
            @ForAll("lengths") int oldLength,
            @ForAll("lengths") int newLength)
            throws Exception {
        Memory memory = new Memory(unitSize, 560, Bytes.of(new byte[padding]).concat(Bytes.hex("FE 77 77 77")));
        Bytes old = noise(oldLength, 1);
        assertEveryStepIsSafe(memory, Bytes.EMPTY, old);
        assertEveryStepIsSafe(memory, old, noise(newLength, 2));
    }

    @Property(seed = "2", tries = 1000)
    void anyMemory_isRefusedOrTakesAFullMessage(@ForAll("tlvLikeBytes") Bytes content) throws Exception {
        Memory memory = new Memory(4, 48, content);
        Optional<NdefStore> found = memory.find();
        if (found.isPresent()) {
            assertTrue(found.get().read().length() <= found.get().length());
            Bytes full = noise(found.get().capacity(), 3);
            memory.store(full);
            assertEquals(full, memory.store().read());
        }
    }

    @Provide
    Arbitrary<Integer> unitSizes() {
        return Arbitraries.of(1, 4, 8, 16);
    }

    @Provide
    Arbitrary<Integer> lengths() {
        return Arbitraries.of(0, 1, 2, 30, 254, 255, 256, 257, 513);
    }

    @Provide
    Arbitrary<Bytes> tlvLikeBytes() {
        return Arbitraries.of(
                        "00",
                        "00",
                        "03",
                        "0305",
                        "0103",
                        "0203",
                        "FD",
                        "FF",
                        "FE",
                        "02",
                        "04",
                        "14",
                        "020314",
                        "0103210902")
                .list()
                .ofMaxSize(48)
                .map(parts -> Bytes.hex(String.join("", parts)))
                .map(bytes -> bytes.slice(0, Math.min(48, bytes.length())));
    }

    private static void assertEveryStepIsSafe(Memory memory, Bytes old, Bytes fresh) throws ReaderException {
        for (NdefStore.Step step : memory.store().planWrite(fresh)) {
            step.run();
            Bytes held = memory.store().read();
            assertTrue(List.of(old, Bytes.EMPTY, fresh).contains(held), held::toString);
        }
        assertEquals(fresh, memory.store().read());
    }

    private static Bytes noise(int length, long seed) {
        byte[] bytes = new byte[length];
        new Random(seed).nextBytes(bytes);
        return Bytes.of(bytes);
    }

    private static final class Memory implements TlvMemory {
        private final int unitSize;
        private final byte[] bytes;

        Memory(int unitSize, int size, Bytes start) {
            this.unitSize = unitSize;
            this.bytes = new byte[size];
            start.copyTo(bytes, 0);
        }

        Bytes content() {
            return Bytes.of(bytes);
        }

        Optional<NdefStore> find() throws ReaderException {
            return new TlvArea(new TlvImage(this, bytes.length), 0, bytes.length, true).findStore(true);
        }

        NdefStore store() throws ReaderException {
            return find().orElseThrow();
        }

        void store(Bytes message) throws ReaderException {
            for (NdefStore.Step step : store().planWrite(message)) {
                step.run();
            }
        }

        @Override
        public int unitSize(int address) {
            return unitSize;
        }

        @Override
        public Bytes read(int address, int wanted) {
            return Bytes.copyOfRange(bytes, address, address + unitSize);
        }

        @Override
        public void write(int address, Bytes unit) {
            assertEquals(0, address % unitSize);
            assertEquals(unitSize, unit.length());
            unit.copyTo(bytes, address);
        }

        @Override
        public void checkWritable(List<Integer> addresses) {}
    }
}
