package org.ccid4j.tag;

import static org.ccid4j.tag.Bench.assertSays;
import static org.ccid4j.tag.Bench.pattern;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.OptionalInt;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** FeliCa, Topaz, ISO 15693, SRIX and PicoPass. */
class OtherTagsTest {
    @OnEveryModel
    void felica_isWrittenAndRead(String model) throws Exception {
        try (Bench bench = new Bench(model, "felica")) {
            FelicaTag tag = bench.tag();
            assertFalse(tag.selectSystem(0x0003));
            assertTrue(tag.selectSystem(0x12FC));
            tag.write(0x0009, 1, pattern(320));
            assertEquals(pattern(320), bench.card.memory().slice(16, 336));
            assertEquals(pattern(320), tag.read(0x000B, 1, 20));
            assertSays("no such service", assertThrows(TagRefusedException.class, () -> tag.read(0x4409, 0)));
            assertThrows(TagRefusedException.class, () -> tag.write(0x000B, 1, pattern(16)));
        }
    }

    @Test
    void felicaLite_keepsDataWritesOffItsSystemBlocks() throws Exception {
        try (Bench bench = new Bench("acr1552u", "felica")) {
            FelicaTag tag = bench.tag();
            bench.answer("FF000000060600", "1201" + tag.uid() + "00F1000000014300 9000");
            assertThrows(IllegalArgumentException.class, () -> tag.write(0x0009, 0x88, pattern(16)));
            assertThrows(IllegalArgumentException.class, () -> tag.write(0x0009, 13, pattern(32)));
            assertEquals(2, bench.apdus().size());
        }
    }

    @OnEveryModel
    void topaz_isWrittenAndRead_butNotItsLockBytes(String model) throws Exception {
        try (Bench bench = new Bench(model, "topaz")) {
            TopazTag tag = bench.tag();
            assertEquals(15, tag.blockCount());
            tag.write(11, pattern(16));
            tag.writeByte(9, 0x5A);
            assertEquals(pattern(16), bench.card.memory().slice(88, 104));
            assertEquals(0x5A, tag.readByte(9));
            assertEquals(bench.card.memory().slice(0, 120), tag.read(0, 15));
            for (int address : new int[] {7, 104, 112}) {
                assertThrows(IllegalArgumentException.class, () -> tag.writeByte(address, 1));
            }
            Bytes lock = Bytes.hex("0200000000000000");
            if (model.equals("acr1552u")) {
                assertThrows(NotSupportedException.class, () -> tag.writeIrreversibly(14, lock));
                bench.card.setBlocks(14, lock);
            } else {
                tag.writeIrreversibly(14, lock);
            }
            assertThrows(TagRefusedException.class, () -> tag.writeByte(9, 1));
            assertEquals(0x5A, tag.readByte(9));
        }
    }

    @OnEveryModel
    void topaz512_isReachedBeyondBlock14_orSaysWhyNot(String model) throws Exception {
        try (Bench bench = new Bench(model, "topaz512")) {
            TopazTag tag = bench.tag();
            assertEquals(64, tag.blockCount());
            if (model.equals("acr1552u")) {
                tag.write(16, pattern(384));
                assertEquals(pattern(384), bench.card.memory().slice(128));
                assertEquals(bench.card.memory(), tag.read(0, 64));
            } else {
                assertSays("beyond 14", assertThrows(TagRefusedException.class, () -> tag.read(16)));
                assertEquals(bench.card.memory().slice(0, 120), tag.read(0, 15));
            }
        }
    }

    /** The older firmware lacks the ISO 15693 commands, so frames go through a transparent session. */
    @ParameterizedTest
    @ValueSource(strings = {"1.03.05", "1.00.00"})
    void iso15693_hasAllSevenCommands(String firmware) throws Exception {
        try (Bench bench = vicinity(firmware, "iso15693")) {
            Iso15693Tag tag = bench.tag();
            assertEquals(OptionalInt.of(128), tag.systemInfo().blockCount());
            assertEquals(tag.uid(), tag.systemInfo().uid());
            tag.write(30, pattern(12));
            tag.writeAtOnce(126, pattern(8));
            assertEquals(pattern(4), tag.read(30));
            assertEquals(pattern(8), bench.card.memory().slice(504));
            assertEquals(bench.card.memory(), tag.read(0, 128));
            tag.lockIrreversibly(33);
            assertEquals(List.of(33), tag.lockedBlocks(0, 128));
            assertEquals(
                    OptionalInt.of(0x12),
                    assertThrows(TagRefusedException.class, () -> tag.write(33, pattern(4)))
                            .code());
        }
        try (Bench bench = vicinity(firmware, "icode-slix")) {
            Iso15693Tag tag = bench.tag();
            assertEquals("ICODE SLIX", tag.name());
            assertThrows(TagRefusedException.class, () -> tag.writeAtOnce(1, pattern(8)));
            tag.write(0, pattern(112));
            assertEquals(pattern(112), tag.read(0, tag.blockCount()));
        }
    }

    @Test
    void iso15693_writeInASession_carriesATimer_andAnInnerFailureIsNoSuccess() throws Exception {
        try (Bench bench = vicinity("1.00.00", "iso15693")) {
            Iso15693Tag tag = bench.tag();
            tag.write(4, pattern(4));
            assertEquals(1, bench.sent("FFC2000118 5F4604A0860100 950F 2221" + tag.uid() + "04" + pattern(4)));
            bench.answer("FFC20001", "C003016401 9000");
            assertSays("did not answer", assertThrows(TagRefusedException.class, () -> tag.write(5, pattern(4))));
            assertEquals(List.of(2L, 2L), List.of(bench.sent("FFC20001"), bench.sent("FFC200000282")));
        }
    }

    @Test
    void iso15693_sizesInEitherOrder_giveTheSameMemory() throws Exception {
        for (String sizes : List.of("1B03", "031B")) {
            try (Bench bench = new Bench("acr1552u", "icode-slix")) {
                bench.answer("FFFB0000012B", "0F" + bench.card.uid() + "0000" + sizes + "01 9000");
                Iso15693Tag tag = bench.tag();
                assertEquals(List.of(28, 4), List.of(tag.blockCount(), tag.blockSize()));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"srix4k, SRIX, 128, 7", "picopass, PICOPASS, 32, 6"})
    void plainBlocks_areWrittenAndRead_fromTheFirstDataBlockOn(String kind, TagType type, int blocks, int first)
            throws Exception {
        try (Bench bench = new Bench("acr1552u", kind)) {
            BlockTag tag = bench.tag();
            assertEquals(List.of(type, blocks), List.of(tag.type(), tag.blockCount()));
            Bytes data = pattern((blocks - first) * tag.blockSize());
            assertThrows(IllegalArgumentException.class, () -> tag.write(first - 1, data));
            tag.write(first, data);
            assertEquals(data.slice(0, tag.blockSize()), bench.card.block(first));
            assertEquals(data, tag.read(first, blocks - first));
        }
    }

    @Test
    void srix_writeToALockedBlock_isNoticed() throws Exception {
        try (Bench bench = new Bench("acr1552u", "srix4k")) {
            BlockTag tag = bench.tag();
            assertThrows(IllegalArgumentException.class, () -> tag.write(255, pattern(4)));
            tag.writeIrreversibly(255, Bytes.hex("FFFFFF00"));
            assertEquals(0, tag.read(255).get(3));
            assertThrows(TagRefusedException.class, () -> tag.write(9, pattern(4)));
        }
    }

    @Test
    void unknownReader_namesWhatItCannotDo() throws Exception {
        try (Bench bench = new Bench("pcsc", "felica")) {
            FelicaTag tag = bench.tag();
            assertSays("FeliCa commands", assertThrows(NotSupportedException.class, () -> tag.read(0x000B, 0)));
        }
        try (Bench bench = new Bench("pcsc", "topaz")) {
            TopazTag tag = bench.tag();
            assertSays("Topaz", assertThrows(NotSupportedException.class, () -> tag.read(1)));
        }
    }

    @Test
    void unknownReader_readsAndWritesIso15693BlocksByPcsc() throws Exception {
        SimulatedReader simulated = SimulatedReader.acr1552u(0x2308, "ACR1552 R FW 2.03.05");
        simulated.tap(SimulatedCard.of("icode-slix"));
        try (Bench bench = new Bench(simulated, true)) {
            bench.answer("FFB0001004", "01020304 9000");
            bench.answer("FFD600100411121314", "9000");
            Iso15693Tag tag = bench.tag();
            assertEquals(Bytes.hex("01020304"), tag.read(16));
            tag.write(16, Bytes.hex("11121314"));
            assertEquals(List.of(Bytes.hex("FFB0001004"), Bytes.hex("FFD600100411121314")), bench.apdus());
            assertSays("Locking", assertThrows(NotSupportedException.class, () -> tag.lockIrreversibly(16)));
        }
    }

    private static Bench vicinity(String firmware, String kind) throws ReaderException {
        SimulatedReader reader = SimulatedReader.acr1552u(0x2303, "ACR1552 R FW " + firmware);
        reader.tap(SimulatedCard.of(kind));
        return new Bench(reader, false);
    }
}
