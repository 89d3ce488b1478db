package org.ccid4j.tag;

import static org.ccid4j.tag.Bench.assertSays;
import static org.ccid4j.tag.Bench.pattern;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.FutureTask;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.reader.Card;
import org.ccid4j.tag.DesfireTag.Framing;
import org.junit.jupiter.api.Test;

class DesfireTagTest {
    @OnEveryReader
    void iso14443Part4_ofBothTypes_takesApdus(String model) throws Exception {
        for (String kind : List.of("iso14443a", "iso14443b")) {
            try (Bench bench = new Bench(model, kind)) {
                IsoDepTag tag = bench.tag();
                assertEquals(kind.endsWith("a"), tag.ats().isPresent());
                assertEquals(
                        pattern(40),
                        tag.transmit(CommandApdu.of(0x80, 1, 0, 0).withData(pattern(40)))
                                .data());
            }
        }
    }

    @OnEveryReader
    void bothFramings_chainInBothDirections(String model) throws Exception {
        try (Bench bench = new Bench(model, "desfire")) {
            DesfireTag tag = bench.tag();
            int application = 0x010203;
            for (Framing framing : List.of(Framing.WRAPPED, Framing.NATIVE, Framing.WRAPPED)) {
                tag.setFraming(framing);
                assertEquals(tag.uid(), tag.version().uid());
                tag.command(0xCA, Bytes.of(++application & 0xFF, 2, 1, 0x0F, 1));
                assertTrue(tag.applications().contains(application));
                tag.selectApplication(application);
                tag.command(0xCD, Bytes.hex("01 00 EEEE 000100"));
                tag.command(
                        0x3D, Bytes.hex("01 000000 C80000").concat(pattern(198)).concat(Bytes.hex("9000")));
                assertEquals(pattern(198), tag.command(0xBD, Bytes.hex("01 000000 C60000")));
                assertEquals(Bytes.hex("9000"), tag.command(0xBD, Bytes.hex("01 C60000 020000")));
                TagRefusedException refusal = assertThrows(TagRefusedException.class, () -> tag.selectApplication(9));
                assertSays("APPLICATION_NOT_FOUND", refusal);
                assertEquals(OptionalInt.of(0xA0), refusal.code());
            }
        }
    }

    @OnEveryModel
    void chain_letsNoOtherThreadReachTheCard(String model) throws Exception {
        try (Bench bench = new Bench(model, "desfire")) {
            DesfireTag tag = bench.tag();
            Card card = tag.card();
            FutureTask<Bytes> intruder = new FutureTask<>(() -> card.transmitRaw(Bytes.hex("906A000000")));
            Thread thread = new Thread(intruder);
            bench.rewrite(Bench.XFR_BLOCK, (command, reply) -> {
                if (command.get(1) == 0x60) {
                    thread.start();
                    while (thread.getState() == Thread.State.RUNNABLE) {
                        Thread.onSpinWait();
                    }
                }
                return reply;
            });
            tag.version();
            intruder.get();
            assertEquals(
                    List.of(0x60, 0xAF, 0xAF, 0x6A),
                    bench.apdus().stream().map(apdu -> apdu.get(1)).toList());
        }
    }

    @Test
    void chain_thatNeverEnds_isGivenUp() throws Exception {
        try (Bench bench = new Bench("acr122u", "desfire")) {
            DesfireTag tag = bench.tag();
            bench.answer("90", "00".repeat(200) + "91AF");
            assertSays("did not end", assertThrows(MalformedDataException.class, tag::version));
        }
    }

    @OnEveryModel
    void authentication_isTheAcr1552usOwn(String model) throws Exception {
        try (Bench bench = new Bench(model, "desfire")) {
            DesfireTag tag = bench.tag();
            Bytes key = Bytes.of(new byte[16]);
            assertThrows(IllegalArgumentException.class, () -> tag.command(0x0A, Bytes.of(0)));
            if (!model.equals("acr1552u")) {
                assertSays(
                        "DESFire authentication",
                        assertThrows(NotSupportedException.class, () -> tag.authenticate(0, key)));
                return;
            }
            assertThrows(TagRefusedException.class, () -> tag.authenticate(0, pattern(16)));
            assertThrows(TagRefusedException.class, () -> tag.command(0xFC, Bytes.EMPTY));
            tag.authenticate(0, key);
            assertEquals(Bytes.EMPTY, tag.command(0xFC, Bytes.EMPTY));
            assertEquals(2, bench.sent("FF860000050100000A00"));
        }
    }
}
