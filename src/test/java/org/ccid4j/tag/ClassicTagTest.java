package org.ccid4j.tag;

import static org.ccid4j.tag.Bench.assertSays;
import static org.ccid4j.tag.Bench.pattern;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClassicTagTest {
    static final Bytes TRANSPORT = Bytes.hex("FFFFFFFFFFFF");
    static final Bytes KEY_A = Bytes.hex("0102030405A6");
    static final Bytes KEY_B = Bytes.hex("1112131415B6");

    static Bytes trailer(String accessBits) {
        return KEY_A.concat(Bytes.hex(accessBits + "69")).concat(KEY_B);
    }

    @OnEveryReader
    void blocksAndSectors_ofEverySize_areWrittenAndRead(String model) throws Exception {
        for (String kind : List.of("classic-mini", "classic1k", "classic4k")) {
            try (Bench bench = new Bench(model, kind)) {
                ClassicTag tag = bench.tag();
                int last = tag.sectorCount() - 1;
                Bytes data = pattern(16 * (tag.trailerBlock(last) - tag.firstBlock(last)));
                tag.write(tag.firstBlock(last), data);
                assertEquals(data.slice(data.length() - 16), bench.card.block(tag.blockCount() - 2));
                assertEquals(data, tag.readSector(last));
                assertEquals(bench.card.memory().length(), 16 * tag.blockCount());
                assertEquals(
                        Bytes.hex("000000000000FF078069FFFFFFFFFFFF"),
                        tag.read(2, 4).slice(16, 32));
                assertEquals(AccessConditions.TRANSPORT, tag.accessConditions(last));
            }
        }
    }

    @OnEveryReader
    void wrongKey_isRefused_andTheRightOneWorksNext(String model) throws Exception {
        try (Bench bench = new Bench(model, "classic1k")) {
            bench.card.setBlocks(6, pattern(16).concat(trailer("787788")));
            ClassicTag tag = bench.tag();
            assertSays("opens sector 1", assertThrows(TagRefusedException.class, () -> tag.read(6)));
            assertThrows(TagRefusedException.class, () -> tag.authenticate(1, KeyType.A, KEY_B));
            tag.authenticate(1, KeyType.A, KEY_A);
            assertEquals(pattern(16), tag.read(6));
        }
    }

    @OnEveryReader
    void write_choosesItsKeyBeforehand(String model) throws Exception {
        try (Bench bench = new Bench(model, "classic1k")) {
            bench.card.setBlocks(7, trailer("787788"));
            ClassicTag tag = bench.tag();
            tag.setKeys(List.of(KEY_A));
            assertSays("ask for key B", assertThrows(TagRefusedException.class, () -> tag.write(4, pattern(16))));
            tag.setKeys(List.of(KEY_A, KEY_B));
            tag.write(4, pattern(16));
            assertEquals(pattern(16), bench.card.block(4));
            assertEquals(1, bench.sent("FFD6"));
        }
    }

    @OnEveryReader
    void dataWrites_keepOffBlockZeroAndTrailers(String model) throws Exception {
        try (Bench bench = new Bench(model, "classic4k")) {
            ClassicTag tag = bench.tag();
            for (int block : new int[] {0, 3, 127, 143, 255}) {
                assertThrows(IllegalArgumentException.class, () -> tag.write(block, trailer("FF0780")));
                assertThrows(IllegalArgumentException.class, () -> tag.storeValue(block, 1));
            }
            assertThrows(IllegalArgumentException.class, () -> tag.write(5, pattern(48)));
            assertThrows(IllegalArgumentException.class, () -> tag.copyValue(5, 7));
            assertThrows(IllegalArgumentException.class, () -> tag.increment(5, 1, 0));
            assertSays(
                    "for ever",
                    assertThrows(IllegalArgumentException.class, () -> tag.writeIrreversibly(7, trailer("FF0781"))));
            assertSays(
                    "XOR", assertThrows(IllegalArgumentException.class, () -> tag.writeIrreversibly(0, pattern(16))));
            assertEquals(List.of(), bench.apdus());
            assertEquals(Optional.empty(), tag.specialRole(131));
        }
    }

    @OnEveryReader
    void newTrailer_isWrittenWhole_andItsKeysServeAtOnce(String model) throws Exception {
        try (Bench bench = new Bench(model, "classic1k")) {
            ClassicTag tag = bench.tag();
            tag.writeTrailer(1, KEY_A, AccessConditions.parse(Bytes.hex("787788")), KEY_B);
            assertEquals(trailer("787788"), bench.card.block(7));
            tag.write(5, pattern(16));
            assertEquals(pattern(16), bench.card.block(5));
        }
    }

    @OnEveryModel
    void trailer_thatTheTagWouldTakeOnlyInPart_isRefused(String model) throws Exception {
        try (Bench bench = new Bench(model, "classic1k")) {
            AccessConditions frozenBits = new AccessConditions(0, 0, 0, 0b100);
            AccessConditions frozenKeys = new AccessConditions(0, 0, 0, 0b101);
            bench.card.setBlocks(7, trailer(frozenBits.toString()));
            bench.card.setBlocks(11, trailer(frozenKeys.toString()));
            ClassicTag tag = bench.tag();
            tag.setKeys(List.of(KEY_A, KEY_B));
            assertThrows(TagRefusedException.class, () -> tag.writeTrailer(1, KEY_A, frozenKeys, KEY_B));
            assertThrows(TagRefusedException.class, () -> tag.writeTrailer(2, TRANSPORT, frozenKeys, KEY_B));
            assertEquals(0, bench.sent("FFD6"));
            tag.writeTrailer(2, KEY_A, frozenBits, KEY_B);
            assertEquals(trailer(frozenBits.toString()), bench.card.block(11));
        }
    }

    @OnEveryModel
    void values_areStoredChangedAndCopied(String model) throws Exception {
        try (Bench bench = new Bench(model, "classic1k")) {
            bench.card.setBlocks(7, trailer("08778F"));
            ClassicTag tag = bench.tag();
            tag.setKeys(List.of(KEY_A, KEY_B));
            assertThrows(TagRefusedException.class, () -> tag.readValue(5));
            tag.storeValue(5, -4);
            tag.increment(5, 10);
            tag.decrement(5, 2);
            tag.copyValue(5, 6);
            assertEquals(4, tag.readValue(6));
            assertEquals(
                    Bytes.hex("04000000 FBFFFFFF 04000000"), bench.card.block(5).slice(0, 12));
            if (model.equals("acr1552u")) {
                tag.decrement(5, 3, 4);
                assertEquals(List.of(1, 4), List.of(tag.readValue(4), tag.readValue(5)));
            } else {
                assertSays(
                        "into another block", assertThrows(NotSupportedException.class, () -> tag.decrement(5, 3, 4)));
            }
        }
    }

    @Test
    void reader_thatKnowsOnlyTheOldAuthentication_getsThat() throws Exception {
        try (Bench bench = new Bench("pcsc", "classic1k")) {
            bench.card.setBlocks(8, pattern(16));
            bench.answer("FF86", "6D00");
            assertEquals(pattern(16), bench.<ClassicTag>tag().read(4, 5).slice(64));
            assertEquals(List.of(1L, 2L), List.of(bench.sent("FF86"), bench.sent("FF88")));
        }
    }

    @Test
    void values_onAnUnknownReader_areStoredAndReadAsBlocks() throws Exception {
        try (Bench bench = new Bench("pcsc", "classic1k")) {
            ClassicTag tag = bench.tag();
            assertSays("no value block", assertThrows(TagRefusedException.class, () -> tag.readValue(17)));
            tag.storeValue(17, 1234567);
            // The data sheet's example.
            assertEquals(Bytes.hex("87D61200 7829EDFF 87D61200 11EE11EE"), bench.card.block(17));
            assertEquals(1234567, tag.readValue(17));
            assertSays("Incrementing", assertThrows(NotSupportedException.class, () -> tag.increment(17, 1)));
        }
    }

    @OnEveryModel
    void decrement_thatRanButSeemedToFail_isNotRepeated(String model) throws Exception {
        try (Bench bench = new Bench(model, "classic1k")) {
            ClassicTag tag = bench.tag();
            tag.storeValue(5, 100);
            bench.answer("FFD700050502", "6300");
            assertSays("Read the value", assertThrows(TagRefusedException.class, () -> tag.decrement(5, 1)));
            assertEquals(99, tag.readValue(5));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "plus2k-sl1, PLUS_2K_SL1",
        "plus4k-sl1, PLUS_4K_SL1",
        "plus2k-sl2, PLUS_2K_SL2",
        "plus4k-sl2, PLUS_4K_SL2"
    })
    void plus_takesAKeyWithAnAesPart(String kind, TagType type) throws Exception {
        try (Bench bench = new Bench("acr1552u", kind)) {
            ClassicTag tag = bench.tag();
            assertEquals(type, tag.type());
            tag.setKeys(List.of(Bytes.hex("FF".repeat(22))));
            tag.write(126, pattern(16));
            assertEquals(pattern(16), bench.card.block(126));
            assertEquals(1, bench.sent("FF82000016"));
            assertEquals(
                    bench.card.memory(),
                    tag.dump().bytes(0, 0, 16 * tag.blockCount()).orElseThrow());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l"})
    void plus_onOlderReaders_worksAsAClassic(String model) throws Exception {
        try (Bench bench = new Bench(model, "plus4k-sl1")) {
            ClassicTag tag = bench.tag();
            tag.write(254, pattern(16));
            assertEquals(pattern(16), tag.read(254));
            assertSays("AES", assertThrows(NotSupportedException.class, () -> tag.loadKey(0, pattern(22))));
        }
    }
}
