package org.ccid4j.tag;

import static org.ccid4j.tag.NdefTags.LINK;
import static org.ccid4j.tag.NdefTags.LINK_MESSAGE;
import static org.ccid4j.tag.NdefTags.assertRefused;
import static org.ccid4j.tag.NdefTags.formatted;
import static org.ccid4j.tag.NdefTags.message;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ndef.NdefMessage;
import org.ccid4j.tag.NdefTag.State;
import org.ccid4j.tag.NdefTag.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What holds for every type of tag. */
class NdefTagTest {
    @ParameterizedTest
    @MethodSource("org.ccid4j.tag.NdefTags#pairs")
    void write_fillsTheTag_andRefusesOneByteMore(String pair) throws Exception {
        int capacity =
                switch (pair.split(":")[1]) {
                    case "ntag215" -> 492;
                    case "ultralight-c" -> 137;
                    case "classic1k" -> 716;
                    case "classic4k" -> 3356;
                    case "felica" -> 496;
                    case "topaz" -> 90;
                    case "topaz512" -> 462;
                    case "iso15693" -> 500;
                    case "icode-slix" -> 106;
                    default -> 2046;
                };
        try (Bench bench = formatted(pair)) {
            NdefTag ndef = bench.tag().ndef();
            assertEquals(new Status(State.WRITABLE, 0, capacity), ndef.status());
            assertEquals(Optional.of(NdefMessage.EMPTY), ndef.read());
            assertRefused(bench, "holds " + capacity, () -> ndef.write(message(capacity + 1)));
            ndef.write(message(capacity));
            assertEquals(Optional.of(message(capacity)), ndef.read());
            assertEquals(new Status(State.WRITABLE, capacity, capacity), ndef.status());
            assertRefused(bench, "erases a message of " + capacity, ndef::format);
            ndef.formatIrreversibly();
            assertEquals(Optional.of(NdefMessage.EMPTY), ndef.read());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "acr122u:ntag213, 16, 0103A00C34 0310 LINK FE",
        "pcsc:ntag216, 12, E1106D00 0310 LINK FE",
        "acr1222l:classic1k, 64, 0310 LINK FE",
        "acr122u:topaz, 8, E1100E00 0310 LINK FE",
        "acr1222l:felica, 0, 100C08001F00000000 00 01 000010 0054 LINK",
        "pcsc:type4, 15, 0010 LINK",
        "acr1552u:icode-slix, 0, E1400E01 0310 LINK FE"
    })
    void write_laysTheMessageOutAsSpecified(String pair, int offset, String layout) throws Exception {
        try (Bench bench = formatted(pair)) {
            bench.tag().ndef().write(LINK_MESSAGE);
            Bytes expected = Bytes.hex(layout.replace("LINK", LINK));
            assertEquals(expected, bench.card.memory().slice(offset, offset + expected.length()));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "acr122u:ntag215, 3, E1103E0F, read-only",
        "acr1552u:ntag215, 2, 0048F0FF, locked",
        "pcsc:ntag215, 131, 04000004, password",
        "acr122u:classic1k, 7, D3F7D3F7D3F7 078F0F 43 FFFFFFFFFFFF, read-only",
        "pcsc:classic1k, 7, D3F7D3F7D3F7 787788 40 0102030405A6, key B",
        "acr1222l:topaz, 1, E1100E0F 0300FE00, read-only",
        "acr1552u:topaz, 14, 0360000000000000, locked",
        "acr122u:felica, 0, 100C08001F00000000 00 00 000000 0043, read-only",
        "acr1552u:type4, 14, FF, read-only",
        "acr1552u:iso15693, 0, E1433F00, read-only"
    })
    void readOnlyTag_isReadButNotWritten(String pair, int block, String content, String reason) throws Exception {
        try (Bench bench = formatted(pair)) {
            bench.card.setBlocks(block, Bytes.hex(content));
            NdefTag ndef = bench.tag().ndef();
            assertEquals(State.READ_ONLY, ndef.status().state());
            assertEquals(Optional.of(NdefMessage.EMPTY), ndef.read());
            assertRefused(bench, reason, () -> ndef.write(LINK_MESSAGE));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "acr122u:ntag215, 130, 040000BD, page 48",
        "acr1552u:topaz512, 15, 0000000100000000, block 24",
        "acr1222l:classic1k, 15, D3F7D3F7D3F7 078F0F 43 FFFFFFFFFFFF, sector 3"
    })
    void lockFurtherOn_refusesOnlyMessagesThatReachIt(String pair, int block, String content, String place)
            throws Exception {
        try (Bench bench = formatted(pair)) {
            bench.card.setBlocks(block, Bytes.hex(content));
            NdefTag ndef = bench.tag().ndef();
            ndef.write(LINK_MESSAGE);
            assertRefused(bench, place, () -> ndef.write(message(300)));
        }
    }

    @Test
    void lockedType5Block_refusesBeforeTheFirstWrite() throws Exception {
        try (Bench bench = formatted("acr1552u:iso15693")) {
            Iso15693Tag tag = bench.tag();
            tag.lockIrreversibly(40);
            tag.ndef().write(LINK_MESSAGE);
            assertRefused(bench, "block 40", () -> tag.ndef().write(message(300)));
        }
    }

    @ParameterizedTest
    @CsvSource({"acr122u,ultralight", "pcsc,classic1k", "acr1552u,iso15693", "acr1222l,desfire", "acr122u,iso14443b"})
    void unformattedTag_hasNoMessage(String model, String kind) throws Exception {
        try (Bench bench = new Bench(model, kind)) {
            NdefTag ndef = bench.tag().ndef();
            assertEquals(new Status(State.UNFORMATTED, 0, 0), ndef.status());
            assertEquals(Optional.empty(), ndef.read());
            assertRefused(bench, "not formatted", () -> ndef.write(LINK_MESSAGE));
        }
    }

    @OnEveryModel
    void password_opensAProtectedTag(String model) throws Exception {
        try (Bench bench = new Bench(model, "ntag215")) {
            bench.card.setBlocks(131, Bytes.hex("04000004 80050000 12345678"));
            UltralightTag tag = bench.tag();
            assertRefused(bench, "password", tag.ndef()::read);
            tag.authenticate(Bytes.hex("12345678"));
            tag.ndef().write(message(300));
            assertEquals(Optional.of(message(300)), tag.ndef().read());
        }
    }

    @Test
    void whatIsOutOfReach_isNamed() throws Exception {
        try (Bench srix = new Bench("acr1552u", "srix4k");
                Bench felica = new Bench("pcsc", "felica");
                Bench desfire = new Bench("acr122u", "desfire");
                Bench topaz = new Bench("acr122u", "topaz512")) {
            Bench.assertSays("NDEF is for", assertThrows(NotSupportedException.class, srix.tag()::ndef));
            Bench.assertSays(
                    "FeliCa",
                    assertThrows(NotSupportedException.class, felica.tag().ndef()::read));
            Bench.assertSays(
                    "Type 2",
                    assertThrows(NotSupportedException.class, desfire.tag().ndef()::formatIrreversibly));
            NdefTag ndef = topaz.tag().ndef();
            ndef.write(LINK_MESSAGE);
            assertRefused(topaz, "beyond 14", () -> ndef.write(message(200)));
        }
    }
}
