package org.ccid4j.tag;

import static org.ccid4j.tag.Bench.QUIET;
import static org.ccid4j.tag.Bench.assertSays;
import static org.ccid4j.tag.Bench.pattern;
import static org.ccid4j.tag.ClassicTagTest.KEY_A;
import static org.ccid4j.tag.ClassicTagTest.KEY_B;
import static org.ccid4j.tag.ClassicTagTest.trailer;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.dump.ClassicImage;
import org.ccid4j.internal.Text;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClassicBackupTest {
    @ParameterizedTest
    @CsvSource({"acr122u, 81", "acr1222l, 49", "acr1552u, 33", "pcsc, 81"})
    void dumpOf1k_withOneKey_takesFewCommands(String model, int commands) throws Exception {
        try (Bench bench = new Bench(model, "classic1k")) {
            for (int sector = 1; sector < 16; sector++) {
                bench.card.setBlocks(4 * sector, pattern(48 + sector).slice(sector));
            }
            ClassicTag tag = bench.tag();
            List<Integer> progress = new ArrayList<>();
            ClassicImage image = tag.dump((done, total) -> progress.add(100 * done / total));
            assertEquals(Optional.of(bench.card.memory()), image.bytes(0, 0, 1024));
            assertEquals(commands, bench.simulated.commandCount());
            assertEquals(List.of(16, 100), List.of(progress.size(), progress.get(15)));
        }
    }

    @ParameterizedTest
    @CsvSource({"acr122u, 81", "acr1222l, 49", "acr1552u, 33"})
    void dumpOf1k_thatHidesKeyB_looksForItOnlyAmongSeveralKeys(String model, int commands) throws Exception {
        try (Bench bench = new Bench(model, "classic1k")) {
            for (int sector = 0; sector < 16; sector++) {
                bench.card.setBlocks(
                        4 * sector + 3, KEY_A.concat(Bytes.hex("78778800")).concat(KEY_A));
            }
            ClassicTag tag = bench.tag();
            tag.setKeys(List.of(KEY_A));
            assertEquals(KEY_A + "78778800------------", tag.dump().hex(63));
            assertEquals(commands, bench.simulated.commandCount());
            tag.setKeys(List.of(KEY_A, KEY_A));
            assertEquals(Optional.of(bench.card.memory()), tag.dump().bytes(0, 0, 1024));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"acr1222l", "acr1552u"})
    void dump_onAReaderThatRefusesLargeReads_fallsBackOnce(String model) throws Exception {
        try (Bench bench = new Bench(model, "classic1k")) {
            bench.card.setBlocks(60, pattern(48));
            bench.simulated.setReadLimit(16);
            assertEquals(
                    Optional.of(bench.card.memory()),
                    bench.<ClassicTag>tag().dump().bytes(0, 0, 1024));
            assertEquals(64 + 2, bench.sent("FFB0"));
        }
    }

    @OnEveryReader
    void dump_marksWhatItCannotRead_andFillsInProvedKeys(String model) throws Exception {
        try (Bench bench = new Bench(model, "classic4k")) {
            String mixed = new AccessConditions(0b000, 0b111, 0b011, 0b011).toString();
            bench.card.setBlocks(7, pattern(6).concat(Bytes.hex("78778800")).concat(pattern(6)));
            bench.card.setBlocks(11, KEY_A.concat(Bytes.hex("78778800")).concat(pattern(6)));
            bench.card.setBlocks(15, pattern(6).concat(Bytes.hex("78778800")).concat(KEY_B));
            bench.card.setBlocks(128, pattern(240).concat(trailer(mixed)));
            ClassicTag tag = bench.tag();
            tag.setKeys(List.of(KEY_A, KEY_B));
            ClassicImage image = tag.dump();
            assertEquals("4-7, 11, 15, 133-137", Text.ranges(image.incompleteBlocks()));
            assertEquals(KEY_A + "78778800------------", image.hex(11));
            assertEquals("------------78778800" + KEY_B, image.hex(15));
            assertEquals(Optional.of(pattern(240).slice(160).concat(trailer(mixed))), image.bytes(138, 0, 96));
        }
    }

    @OnEveryReader
    void restore_writesData_andTrailersOnlyOnRequest(String model) throws Exception {
        try (Bench bench = new Bench(model, "classic1k")) {
            ClassicImage image = ClassicImage.unknown(64)
                    .with(0, 0, pattern(48))
                    .with(4, 0, pattern(48).concat(trailer("787788")))
                    .withKeyA(2, KEY_A);
            Bytes before = bench.card.memory();
            ClassicTag tag = bench.tag();
            assertEquals(List.of(1, 2, 4, 5, 6), tag.restore(image, QUIET));
            assertEquals(before.slice(7 * 16), bench.card.memory().slice(7 * 16));
            assertEquals(List.of(1, 2, 4, 5, 6, 7), tag.restoreIrreversibly(image, QUIET));
            assertEquals(image.bytes(4, 0, 64), Optional.of(bench.card.memory().slice(64, 128)));
            assertEquals(before.slice(0, 16), bench.card.block(0));
            // A new tag value knows the new keys only from the image.
            assertEquals(List.of(1, 2, 4, 5, 6), bench.<ClassicTag>tag().restore(image, QUIET));
        }
    }

    @OnEveryModel
    void restore_thatCannotSucceed_writesNothing(String model) throws Exception {
        try (Bench bench = new Bench(model, "classic1k")) {
            bench.card.setBlocks(63, trailer("078F0F"));
            ClassicTag tag = bench.tag();
            ClassicImage image = ClassicImage.unknown(64).with(1, 0, pattern(16));
            ClassicImage readOnly = image.with(60, 0, pattern(16)).with(63, 0, trailer("078F0F"));
            assertSays(
                    "opens sector 15",
                    assertThrows(TagRefusedException.class, () -> tag.restore(image.with(60, 0, pattern(16)), QUIET)));
            assertSays("forbid", assertThrows(TagRefusedException.class, () -> tag.restore(readOnly, QUIET)));
            assertThrows(
                    IllegalArgumentException.class,
                    () -> tag.restoreIrreversibly(image.with(7, 0, trailer("000000")), QUIET));
            assertThrows(IllegalArgumentException.class, () -> tag.restore(ClassicImage.unknown(256), QUIET));
            assertEquals(0, bench.sent("FFD6"));
            bench.card.setBlocks(60, pattern(16));
            assertEquals(List.of(1), tag.restoreIrreversibly(readOnly, QUIET));
        }
    }

    @OnEveryReader
    void restore_whoseTagIsLifted_saysWhichBlocksWereWritten(String model) throws Exception {
        try (Bench bench = new Bench(model, "classic1k")) {
            ClassicImage image =
                    ClassicImage.unknown(64).with(4, 0, pattern(48)).with(8, 0, pattern(48));
            ClassicTag tag = bench.tag();
            IncompleteRestoreException stop = assertThrows(
                    IncompleteRestoreException.class,
                    () -> tag.restore(image, (done, total) -> bench.card.leaveAfter(done == 4 ? 0 : 100)));
            assertEquals(List.of(4, 5, 6, 8), stop.writtenBlocks());
            assertEquals(9, stop.uncertainBlock());
            assertInstanceOf(CardRemovedException.class, stop.getCause());
            assertSays("Blocks written: 4-6, 8", stop);
            assertEquals(
                    pattern(16).concat(Bytes.of(new byte[32])),
                    bench.card.memory().slice(128, 176));
        }
    }

    @Test
    void restore_whoseThreadIsInterrupted_stopsAndSaysWhere() throws Exception {
        try (Bench bench = new Bench("acr122u", "classic1k")) {
            ClassicImage image = ClassicImage.unknown(64).with(4, 0, pattern(48));
            ClassicTag tag = bench.tag();
            IncompleteRestoreException stop = assertThrows(
                    IncompleteRestoreException.class,
                    () -> tag.restore(
                            image, (done, total) -> Thread.currentThread().interrupt()));
            assertTrue(Thread.interrupted());
            assertEquals(List.of(4), stop.writtenBlocks());
        }
    }

    @OnEveryReader
    void dump_whoseTagIsLifted_failsRatherThanMarkingTheRestUnknown(String model) throws Exception {
        for (int commands = 0; commands < 7; commands++) {
            try (Bench bench = new Bench(model, "classic-mini")) {
                ClassicTag tag = bench.tag();
                bench.card.leaveAfter(commands);
                assertThrows(CardRemovedException.class, tag::dump);
            }
        }
    }
}
