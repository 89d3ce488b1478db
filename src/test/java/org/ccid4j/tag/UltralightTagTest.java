package org.ccid4j.tag;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.ccid4j.tag.Bench.QUIET;
import static org.ccid4j.tag.Bench.assertSays;
import static org.ccid4j.tag.Bench.pattern;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.dump.UltralightImage;
import org.ccid4j.tag.UltralightTag.Protection;
import org.ccid4j.tag.UltralightTag.Restriction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UltralightTagTest {
    private static final Bytes PASSWORD = Bytes.hex("DEADBEEF");
    private static final Bytes PACK = Bytes.hex("8081");
    private static final Bytes FACTORY_KEY = Bytes.hex("49454D4B41455242214E4143554F5946");

    @OnEveryReader
    void userPages_ofEveryChip_areWrittenAndRead_andNoOtherPageIs(String model) throws Exception {
        Map<String, Integer> userPages = Map.of(
                "ultralight",
                12,
                "ultralight-c",
                36,
                "ultralight-ev1",
                12,
                "ntag213",
                36,
                "ntag215",
                126,
                "ntag216",
                222);
        for (Map.Entry<String, Integer> chip : userPages.entrySet()) {
            try (Bench bench = new Bench(model, chip.getKey())) {
                UltralightTag tag = bench.tag();
                int count = chip.getValue();
                assertEquals(count, tag.userPageCount(), chip.getKey());
                assertEquals(bench.card.memory().length(), 4 * tag.blockCount(), chip.getKey());
                for (int page : new int[] {0, 1, 2, 3, 4 + count, tag.blockCount()}) {
                    assertThrows(IllegalArgumentException.class, () -> tag.write(page, pattern(4)));
                }
                assertThrows(IllegalArgumentException.class, () -> tag.write(4, pattern(4 * count + 4)));
                assertEquals(List.of(), bench.apdus());
                tag.write(4, pattern(4 * count));
                assertEquals(pattern(4 * count), bench.card.memory().slice(16, 16 + 4 * count));
                assertEquals(pattern(4 * count), tag.read(4, count));
            }
        }
    }

    @OnEveryModel
    void model_comesFromGetVersion_andARefusalLeavesTheTagReadable(String model) throws Exception {
        try (Bench bench = new Bench(model, "ntag215")) {
            assertEquals(
                    Optional.of(Bytes.hex("0004040201001103")),
                    bench.<UltralightTag>tag().version());
        }
        try (Bench bench = new Bench(model, "ultralight")) {
            UltralightTag tag = bench.tag();
            assertEquals(Optional.empty(), tag.version());
            assertEquals(bench.card.memory(), tag.read(0, 16));
            assertThrows(NotSupportedException.class, tag::signature);
            assertThrows(NotSupportedException.class, () -> tag.authenticate(PASSWORD));
        }
    }

    @OnEveryModel
    void wholeNtag215_takesAtMostTwelveCommands_identificationIncluded(String model) throws Exception {
        try (Bench bench = new Bench(model, "ntag215")) {
            bench.card.setBlocks(4, pattern(504));
            UltralightImage image = ((UltralightTag) bench.identify()).dump();
            assertEquals(model.equals("acr1552u") ? 12 : 6, bench.apdus().size());
            assertEquals(Optional.of(bench.card.memory().slice(0, 532)), image.bytes(0, 0, 532));
            assertEquals(List.of(133, 134), image.incompleteBlocks());
            assertTrue(image.signature().isPresent() && image.version().isPresent());
        }
    }

    @OnEveryModel
    void dump_onAReaderThatRefusesLargeReads_fallsBackToSmallOnes(String model) throws Exception {
        for (int limit : new int[] {64, 16}) {
            try (Bench bench = new Bench(model, "ntag215")) {
                bench.card.setBlocks(4, pattern(504));
                bench.simulated.setReadLimit(limit);
                UltralightImage image = bench.<UltralightTag>tag().dump();
                assertEquals(Optional.of(bench.card.memory().slice(0, 532)), image.bytes(0, 0, 532));
                int commands = bench.apdus().size();
                assertTrue(commands > 9 && commands <= (limit == 64 ? 18 : 50), limit + ": " + commands);
            }
        }
    }

    @OnEveryReader
    void dump_stopsAtAuth0_andHoldsNoCopyOfPageZero(String model) throws Exception {
        for (int auth0 = 17; auth0 < 21; auth0++) {
            try (Bench bench = new Bench(model, "ntag213")) {
                bench.card.setBlocks(4, pattern(144));
                bench.card.setBlocks(41, Bytes.of(4, 0, 0, auth0, 0x80, 0, 0, 0));
                UltralightTag tag = bench.tag();
                UltralightImage image = tag.dump();
                int readable = Math.min(auth0, tag.chip.firstSecretPage());
                assertEquals(Optional.of(bench.card.memory().slice(0, 4 * readable)), image.bytes(0, 0, 4 * readable));
                assertEquals(
                        tag.blockCount() - readable, image.incompleteBlocks().size());
            }
        }
    }

    @OnEveryReader
    void data_thatLooksLikePageZero_isStillRead(String model) throws Exception {
        try (Bench bench = new Bench(model, "ultralight")) {
            bench.card.setBlocks(5, bench.card.memory().slice(0, 12));
            assertEquals(
                    Optional.of(bench.card.memory()),
                    bench.<UltralightTag>tag().dump().bytes(0, 0, 64));
        }
    }

    @OnEveryModel
    void password_protectsUntilItIsPresented(String model) throws Exception {
        try (Bench bench = new Bench(model, "ntag215")) {
            Protection protection = new Protection(8, Restriction.READS_AND_WRITES);
            bench.<UltralightTag>tag().protect(PASSWORD, PACK, protection);
            assertEquals(Bytes.hex("DEADBEEF 80810000"), bench.card.memory().slice(532));
            assertEquals(
                    List.of(8, 0x80),
                    List.of(bench.card.block(131).get(3), bench.card.block(132).get(0)));

            bench.simulated.tap(bench.card);
            UltralightTag tag = bench.tag();
            assertThrows(TagRefusedException.class, () -> tag.read(6, 4));
            assertThrows(TagRefusedException.class, () -> tag.write(100, pattern(4)));
            assertThrows(TagRefusedException.class, () -> tag.authenticate(pattern(4)));
            assertEquals(PACK, tag.authenticate(PASSWORD));
            tag.write(100, pattern(8));
            assertThrows(TagRefusedException.class, () -> tag.counter(0));
            assertEquals(pattern(8), tag.read(100, 2));
            assertEquals(Optional.of(protection), tag.protection());
            assertEquals(Optional.of(bench.card.memory()), tag.dump().bytes(0, 0, 540));
            tag.unprotect();
            assertEquals(0xFF, bench.card.block(131).get(3));
        }
    }

    @OnEveryModel
    void wrongPassword_isSentOnce(String model) throws Exception {
        try (Bench bench = new Bench(model, "ntag213")) {
            UltralightTag tag = bench.tag();
            assertThrows(TagRefusedException.class, () -> tag.authenticate(PASSWORD));
            tag.dump();
            assertEquals(
                    1,
                    bench.apdus().stream()
                            .filter(apdu -> apdu.toString().contains("1B" + PASSWORD))
                            .count());
        }
    }

    @OnEveryModel
    void protect_liftedAtAnyPoint_neverGuardsWithAnotherPassword(String model) throws Exception {
        boolean finished = false;
        for (int commands = 0; !finished; commands++) {
            try (Bench bench = new Bench(model, "ntag213")) {
                UltralightTag tag = bench.tag();
                bench.card.leaveAfter(commands);
                try {
                    tag.protect(PASSWORD, PACK, new Protection(4, Restriction.WRITES));
                    finished = true;
                } catch (CardRemovedException expected) {
                    assertTrue(commands < 30);
                }
                assertTrue(bench.card.block(41).get(3) == 0xFF
                        || bench.card.block(43).equals(PASSWORD));
                assertTrue(!finished || bench.card.block(41).get(3) == 4);
            }
        }
    }

    @OnEveryModel
    void ultralightC_opensWithItsKey(String model) throws Exception {
        try (Bench bench = new Bench(model, "ultralight-c")) {
            bench.card.setBlocks(42, Bytes.hex("0A000000 00000000"));
            UltralightTag tag = bench.tag();
            assertThrows(TagRefusedException.class, () -> tag.read(10));
            assertThrows(TagRefusedException.class, () -> tag.authenticate(pattern(16)));
            tag.authenticate(FACTORY_KEY);
            tag.write(30, pattern(8));
            assertEquals(pattern(8), tag.read(30, 2));
            assertEquals(Optional.of(new Protection(10, Restriction.READS_AND_WRITES)), tag.protection());
            assertEquals(
                    Optional.of(Bytes.of("BREAKMEIFYOUCAN!".getBytes(UTF_8))),
                    tag.dump().bytes(44, 0, 16));
            assertEquals(model.equals("acr1552u"), bench.sent("FF860000050100008000") > 0);
        }
    }

    @OnEveryModel
    void ultralightC_takesANewKey(String model) throws Exception {
        try (Bench bench = new Bench(model, "ultralight-c")) {
            Protection protection = new Protection(8, Restriction.WRITES);
            bench.<UltralightTag>tag().protect(Bytes.hex("000102030405060708090A0B0C0D0E0F"), protection);
            // The data sheet's example of the order in memory.
            assertEquals(
                    Bytes.hex("07060504 03020100 0F0E0D0C 0B0A0908"),
                    bench.card.memory().slice(176));
            bench.simulated.tap(bench.card);
            UltralightTag tag = bench.tag();
            assertEquals(Optional.of(protection), tag.protection());
            assertThrows(TagRefusedException.class, tag::unprotect);
            tag.authenticate(Bytes.hex("000102030405060708090A0B0C0D0E0F"));
            tag.unprotect();
            assertEquals(Optional.empty(), tag.protection());
        }
    }

    @Test
    void ultralightC_cipher_matchesTheDataSheet() throws Exception {
        Bytes ours = Bytes.hex("A8AF3B256C75ED40");
        Bytes token = UltralightCipher.token(FACTORY_KEY, ours, Bytes.hex("577293FD2F34CA51"));
        assertEquals(Bytes.hex("0A638559FC7737F9F15D7862EBBE967A"), token);
        assertEquals(Bytes.hex("3B884FA07C137CE1"), UltralightCipher.proof(FACTORY_KEY, ours, token));
    }

    /** The simulated chips decide which pages a lock bit covers. */
    @ParameterizedTest
    @ValueSource(strings = {"ultralight-c", "ntag213", "ntag215", "ntag216"})
    void lockBits_areUnderstoodAsTheChipDoes(String kind) throws Exception {
        try (Bench bench = new Bench("acr122u", kind)) {
            UltralightTag tag = bench.tag();
            int end = 4 + tag.userPageCount();
            tag.writeIrreversibly(2, Bytes.hex("0000 2081"));
            tag.writeIrreversibly(end, Bytes.hex("2400 0000"));
            List<Integer> all = IntStream.range(4, end).boxed().toList();
            List<Integer> refused = new ArrayList<>();
            for (int page : all) {
                try {
                    tag.write(page, pattern(4));
                } catch (TagRefusedException e) {
                    refused.add(page);
                }
            }
            assertTrue(refused.size() >= 7, refused::toString);
            assertEquals(refused, tag.unwritableAmong(all));
        }
    }

    @OnEveryReader
    void restore_writesUserPages_andOneWayBitsOnlyOnRequest(String model) throws Exception {
        try (Bench bench = new Bench(model, "ntag213")) {
            UltralightImage image = UltralightImage.unknown(45)
                    .with(2, 0, Bytes.hex("00001000 E110120F").concat(pattern(144)))
                    .with(40, 0, Bytes.hex("010000BD 04000004 80000000 00000000 00000000"));
            Bytes before = bench.card.memory();
            UltralightTag tag = bench.tag();
            assertEquals(36, tag.restore(image, QUIET).size());
            assertEquals(before.slice(0, 16).concat(pattern(144)).concat(before.slice(160)), bench.card.memory());
            assertEquals(
                    List.of(3, 40, 2), tag.restoreIrreversibly(image, QUIET).subList(36, 39));
            assertEquals(Bytes.hex("1000 E110120F"), bench.card.memory().slice(10, 16));
            assertEquals(before.slice(164), bench.card.memory().slice(164));

            assertEquals(33, tag.restore(image, QUIET).size());
            Bytes locked = bench.card.memory();
            UltralightImage other = image.with(5, 0, PASSWORD).with(17, 0, PASSWORD);
            assertSays("page 17", assertThrows(TagRefusedException.class, () -> tag.restore(other, QUIET)));
            assertThrows(IllegalArgumentException.class, () -> tag.restore(UltralightImage.unknown(135), QUIET));
            assertEquals(locked, bench.card.memory());
        }
    }

    @OnEveryModel
    void restore_ontoProtectedPages_writesNothing(String model) throws Exception {
        for (int access : new int[] {0x00, 0x80}) {
            try (Bench bench = new Bench(model, "ntag213")) {
                bench.card.setBlocks(41, Bytes.of(4, 0, 0, 30, access, 0, 0, 0));
                Bytes before = bench.card.memory();
                UltralightTag tag = bench.tag();
                UltralightImage image = UltralightImage.unknown(45).with(4, 0, pattern(144));
                assertSays("page 30", assertThrows(TagRefusedException.class, () -> tag.restore(image, QUIET)));
                assertEquals(before, bench.card.memory());
            }
        }
    }

    @Test
    void acr1552u_whoseFirmwareStaysDeafAfterASession_usesFrames() throws Exception {
        try (Bench bench = new Bench("acr1552u", "ntag215")) {
            bench.answer("FFB0", "6300");
            UltralightTag tag = bench.tag();
            tag.write(4, pattern(8));
            assertEquals(pattern(8), tag.read(4, 2));
            assertEquals(0, bench.sent("FFD6"));
            assertEquals(bench.sent("FFC200000281"), bench.sent("FFC200000282"));
        }
    }

    @Test
    void unknownReader_namesWhatItCannotDo() throws Exception {
        try (Bench bench = new Bench("pcsc", "ntag215")) {
            UltralightTag tag = bench.tag();
            assertEquals(TagType.TYPE_2, tag.type());
            assertSays(
                    "Authenticating is not possible",
                    assertThrows(NotSupportedException.class, () -> tag.authenticate(PASSWORD)));
        }
    }
}
