package org.ccid4j.tag;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.sim.SimulatedCard;
import org.junit.jupiter.api.Test;

/** Capability containers and attribute blocks that say anything at all. */
class NdefContainersTest {
    @Property(seed = "4", tries = 150)
    void anyContainer_failsCleanly_orHoldsWhatWasWritten(
            @ForAll("pairs") String pair,
            @ForAll("damage") List<Integer> damage,
            @ForAll @IntRange(min = 3, max = 258) int length)
            throws Exception {
        try (Bench bench = NdefTags.formatted(pair)) {
            String kind = pair.split(":")[1];
            byte[] memory = bench.card.memory().toArray();
            int start = Map.of("ntag213", 12, "topaz512", 8, "classic1k", 64).getOrDefault(kind, 0);
            for (int change : damage) {
                memory[start + (change >> 8)] = (byte) change;
            }
            if (kind.equals("felica")) {
                memory[1] = memory[2] = 1;
                int sum = IntStream.range(0, 14).map(i -> memory[i] & 0xFF).sum();
                Bytes.of(sum >> 8, sum & 0xFF).copyTo(memory, 14);
            }
            bench.card.setBlocks(0, Bytes.of(memory));
            Tag tag = bench.tag();
            try {
                tag.ndef().read();
            } catch (TagRefusedException | MalformedDataException | NotSupportedException e) {
                assertEquals(Bytes.of(memory), bench.card.memory());
            }
            try {
                tag.ndef().write(NdefTags.message(length));
            } catch (TagRefusedException | MalformedDataException | NotSupportedException e) {
                assertEquals(Bytes.of(memory), bench.card.memory(), e::getMessage);
                return;
            }
            assertEquals(Optional.of(NdefTags.encoded(length)), tag.ndef().readEncoded());
            if (tag instanceof BlockTag blocks) {
                assertSpecialBlocksKept(blocks, Bytes.of(memory), bench.card);
            }
        }
    }

    @Provide
    Arbitrary<String> pairs() {
        return Arbitraries.of(
                "acr1552u:topaz512",
                "acr122u:ntag213",
                "acr122u:felica",
                "pcsc:type4",
                "acr1552u:icode-slix",
                "acr1222l:classic1k");
    }

    /** An offset up to 16 in the high byte, and its new value in the low. */
    @Provide
    Arbitrary<List<Integer>> damage() {
        return Arbitraries.integers()
                .between(0, 16)
                .flatMap(offset -> Arbitraries.integers().between(0, 0xFF).map(value -> offset << 8 | value))
                .list()
                .ofMaxSize(3);
    }

    /** The probe is told that there is no page 134, so it takes the tag for one of 45 pages. */
    @Test
    void type2_thatIsLargerThanItsProbeShowed_isReadWhole() throws Exception {
        try (Bench bench = new Bench("pcsc", "ntag215")) {
            bench.answer("FFB00086", "6300");
            bench.card.setBlocks(4, NdefTags.padded("03FF012C" + NdefTags.encoded(300) + "FE", 4));
            UltralightTag tag = bench.tag();
            assertEquals(45, tag.blockCount());
            assertEquals(Optional.of(NdefTags.encoded(300)), tag.ndef().readEncoded());
        }
    }

    @Test
    void type3_onALite_keepsAwayFromItsRegisters() throws Exception {
        try (Bench bench = new Bench("acr1552u", "felica")) {
            bench.rewrite(
                    Bench.XFR_BLOCK,
                    (command, reply) -> Bytes.hex(reply.toString().replace("03014B02", "00F14B02")));
            NdefTag ndef = bench.tag().ndef();
            NdefTags.assertRefused(bench, "holds 208", () -> ndef.write(NdefTags.message(209)));
        }
    }

    @Test
    void type4_thatShowsNothingBehindItsMessage_isWritten() throws Exception {
        try (Bench bench = new Bench("acr122u", "type4")) {
            bench.rewrite(
                    Bench.XFR_BLOCK,
                    (command, reply) -> command.get(1) == 0xB0 && command.get(3) >= 2 ? Bytes.hex("6700") : reply);
            bench.tag().ndef().write(NdefTags.LINK_MESSAGE);
            assertTrue(bench.card.memory().slice(15).startsWith(Bytes.hex("0010" + NdefTags.LINK)));
        }
    }

    private static void assertSpecialBlocksKept(BlockTag tag, Bytes before, SimulatedCard card) {
        int size = tag.blockSize();
        for (int block = 0; block < tag.blockCount(); block++) {
            if (tag.specialRole(block).isPresent()) {
                assertEquals(before.slice(block * size, (block + 1) * size), card.block(block));
            }
        }
    }
}
