package org.ccid4j.acs;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.ResponseApdu;
import org.ccid4j.tag.ClassicTag;
import org.ccid4j.tag.DesfireTag;
import org.ccid4j.tag.FelicaTag;
import org.ccid4j.tag.Iso15693Tag;
import org.ccid4j.tag.IsoDepTag;
import org.ccid4j.tag.KeyType;
import org.ccid4j.tag.Tag;
import org.ccid4j.tag.TopazTag;
import org.ccid4j.tag.UltralightTag;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The worked examples for tags in the three manuals, byte for byte. */
class TagExamplesTest {
    private static final String OK = "90 00";
    private static final String BLOCK = "00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F";
    private static final String UID = "04 52 5A 19 B2 1B 80";
    private static final String IDM = "01 01 06 01 CB 09 57 03";
    private static final String FELICA_READ = "10 06" + IDM + "01 09 01 01 80 00";
    private static final String FELICA_DATA = "00 AA 55 AA 55 AA 55 AA 55 AA 55 AA 55 AA 55 AA";
    private static final String FELICA_ANSWER = "1D 07" + IDM + "00 00 01" + FELICA_DATA;
    private static final Bytes KEY = Bytes.hex("FF FF FF FF FF FF");

    private Transcript script;

    @AfterEach
    void nothingIsLeftOver() {
        script.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l", "acr1552u"})
    void keysAndBlocks(String model) throws Exception {
        ClassicTag tag = classic(model);
        expect("FF 88 00 04 60 00", OK);
        tag.authenticateLegacy(1, KeyType.A, 0);
        expect("FF B0 00 04 10", BLOCK + OK);
        assertEquals(Bytes.hex(BLOCK), tag.read(4));
        expect("FF D6 00 04 10" + BLOCK, OK);
        tag.write(4, Bytes.hex(BLOCK));
    }

    @ParameterizedTest
    @ValueSource(strings = {"acr1222l", "acr1552u"})
    void largeSector(String model) throws Exception {
        ClassicTag tag = classic(model);
        expect("FF 86 00 00 05 01 00 80 61 01", OK);
        tag.authenticate(32, KeyType.B, 1);
        expect("FF B0 00 80 F0", BLOCK.repeat(15) + OK);
        assertEquals(Bytes.hex(BLOCK.repeat(15)), tag.readSector(32));
    }

    @ParameterizedTest
    @CsvSource({"acr122u, 04", "acr1222l, 00", "acr1552u, 04"})
    void values(String model, String le) throws Exception {
        ClassicTag tag = classic(model);
        expect("FF D7 00 05 05 00 FF FF FF FC", OK);
        tag.storeValue(5, -4);
        expect("FF B1 00 05" + le, "FF FF FF FC 90 00");
        assertEquals(-4, tag.readValue(5));
        expect("FF D7 00 05 05 00 00 00 00 01", OK);
        tag.storeValue(5, 1);
        expect("FF B1 00 05" + le, "00 00 00 01 90 00");
        assertEquals(1, tag.readValue(5));
        expect("FF D7 00 05 02 03 06", OK);
        tag.copyValue(5, 6);
        expect("FF D7 00 05 05 01 00 00 00 05", OK);
        tag.increment(5, 5);
        expect("FF D7 00 05 05 02 00 00 00 05", OK);
        tag.decrement(5, 5);
    }

    /** Two examples of the ACR122U have another Le than the typed calls send, and go through the card. */
    @Test
    void variantsWithAnotherLength() throws Exception {
        ClassicTag tag = classic("acr122u");
        expect("FF CA 00 00 04", "A0 D9 89 78 90 00");
        assertEquals(
                tag.uid(),
                tag.card().transmit(CommandApdu.of(0xFF, 0xCA, 0, 0).withNe(4)).data());
        expect("FF B1 00 05 00", "00 00 00 01 90 00");
        assertEquals(
                Bytes.hex("00000001"),
                tag.card()
                        .transmit(CommandApdu.of(0xFF, 0xB1, 0, 5).withNe(256))
                        .data());
    }

    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l"})
    void pages(String model) throws Exception {
        start(model + ":ntag213", UID);
        expect("FF 00 00 00 03 D4 42 60", "D5 43 00 00 04 04 02 01 00 0F 03 90 00");
        UltralightTag tag = (UltralightTag) identify();
        expect("FF B0 00 04 04", "00 01 02 03 90 00");
        assertEquals(Bytes.hex("00010203"), tag.read(4));
        expect("FF B0 00 04 10", BLOCK + OK);
        assertEquals(Bytes.hex(BLOCK), tag.read(4, 4));
        expect("FF D6 00 04 04 00 01 02 03", OK);
        tag.write(4, Bytes.hex("00010203"));
    }

    @Test
    void pagesOnTheAcr1552u() throws Exception {
        start("acr1552u:ntag213", UID);
        String done = "C0 03 00 90 00";
        expect("FF C2 00 00 02 81 00", done + OK);
        expect("FF C2 00 02 04 8F 02 00 03", done + "8F 01 00" + OK);
        expect(
                "FF C2 00 01 0A 5F 46 04 A0 86 01 00 95 01 60",
                done + "92 01 00 96 02 00 00 97 08 0004040201000F03" + OK);
        expect("FF C2 00 00 02 82 00", done + OK);
        UltralightTag tag = (UltralightTag) identify();
        expect("FF CA 00 00 00", UID + OK);
        expect("FF B0 00 04 04", "00 00 00 00 90 00");
        expect("FF D6 00 04 04 00 01 02 03", OK);
        tag.write(4, Bytes.hex("00010203"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l", "acr1552u"})
    void apdus(String model) throws Exception {
        start(model + ":iso14443b", "12 23 45 56");
        expect("FF CA 01 00 00", "6A 81");
        IsoDepTag tag = (IsoDepTag) identify();
        for (String[] example : new String[][] {
            {"00 84 00 00 08", "1A F7 F3 1B CD 2B A9 58"}, {"00 84 00 00 08", "44 70 3D A2 6C DA 43 D5"},
            {"80 B2 80 00 08", "00 01 02 03 04 05 06 07"}, {"80 B2 80 00 08", "01 02 03 04 05 06 07 08"}
        }) {
            expect(example[0], example[1] + OK);
            assertEquals(new ResponseApdu(Bytes.hex(example[1]), 0x9000), tag.transmit(CommandApdu.hex(example[0])));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l", "acr1552u"})
    void desfire(String model) throws Exception {
        start(model + ":desfire", UID);
        expect("FF CA 01 00 00", "06 75 77 81 02 80 90 00");
        expectWrappedVersion();
        DesfireTag tag = (DesfireTag) identify();
        assertEquals(Optional.of(Bytes.hex("06 75 77 81 02 80")), tag.ats());
        DesfireTag.Version version = new DesfireTag.Version(
                Bytes.hex("04 01 01 00 02 18 05"),
                Bytes.hex("04 01 01 00 06 18 05"),
                Bytes.hex(UID + "8E 36 54 4D 40 26 04"));
        assertEquals(4096, version.storageSize());

        expect("90 0A 00 00 01 00 00", "7B 18 92 9D 9A 25 05 21 91 AF");
        assertEquals(new DesfireTag.Frame(0xAF, Bytes.hex("7B 18 92 9D 9A 25 05 21")), tag.exchange(0x0A, Bytes.of(0)));
        expectWrappedVersion();
        assertEquals(version, tag.version());

        tag.setFraming(DesfireTag.Framing.NATIVE);
        expect("0A 00", "AF 25 9C 65 0C 87 65 1D D7");
        assertEquals(new DesfireTag.Frame(0xAF, Bytes.hex("25 9C 65 0C 87 65 1D D7")), tag.exchange(0x0A, Bytes.of(0)));
        expect("60", "AF 04 01 01 00 02 18 05");
        expect("AF", "AF 04 01 01 00 06 18 05");
        expect("AF", "00 04 52 5A 19 B2 1B 80 8E 36 54 4D 40 26 04");
        assertEquals(version, tag.version());
    }

    /** The bare frame is what is left when the pass-through is turned down. */
    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l"})
    void felica(String model) throws Exception {
        start(model + ":felica", IDM);
        FelicaTag tag = (FelicaTag) identify();
        expect("FF 00 00 00 13 D4 40 01" + FELICA_READ, "D5 41 00" + FELICA_ANSWER + OK);
        assertEquals(Bytes.hex(FELICA_DATA), tag.read(0x0109, 0));
        expect("FF 00 00 00 13 D4 40 01" + FELICA_READ, "63 7F");
        expect(FELICA_READ, FELICA_ANSWER + OK);
        assertEquals(Bytes.hex(FELICA_DATA), tag.read(0x0109, 0));
    }

    @ParameterizedTest
    @ValueSource(strings = {OK, ""})
    void felicaOnTheAcr1552u(String statusWord) throws Exception {
        start("acr1552u:felica", IDM);
        FelicaTag tag = (FelicaTag) identify();
        expect("FF 00 00 00 10 10 06 01 01 06 01 CB 09 57 03 01 09 01 01 80 00", FELICA_ANSWER + statusWord);
        assertEquals(Bytes.hex(FELICA_DATA), tag.read(0x0109, 0));
    }

    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l"})
    void topaz(String model) throws Exception {
        String memory = "18 26" + "00".repeat(118);
        start(model + ":topaz", "18 26 00 00");
        expect("FF 00 00 00 04 D4 40 01 00", "D5 41 00 11 48" + memory + OK);
        TopazTag tag = (TopazTag) identify();
        assertEquals(Optional.of(Bytes.hex("11 48")), tag.header());
        expect("FF 00 00 00 05 D4 40 01 01 08", "D5 41 00 18 90 00");
        assertEquals(0x18, tag.readByte(8));
        expect("FF 00 00 00 05 D4 40 01 01 08", "63 7F");
        expect("01 08", "18 90 00");
        assertEquals(0x18, tag.readByte(8));
        expect("00", "11 48" + memory + OK);
        assertEquals(Bytes.hex(memory), tag.read(0, 15));
        expect("53 08 FF", "FF 90 00");
        tag.writeByte(8, 0xFF);
    }

    @Test
    void iso15693() throws Exception {
        String uid = "6E 2F 8D 14 50 01 04 E0";
        start("acr1552u:icode-slix", uid);
        script.expect("E0 00 00 18 00", Transcript.e1(Transcript.ascii("ACR1552 R FW 1.03.00")));
        expect("FF FB 00 00 01 2B", "04" + uid + "1B 03 90 00");
        expect("FF FB 00 00 02 20 00", "00 00 00 00 90 00");
        Iso15693Tag tag = (Iso15693Tag) identify();
        assertEquals(28, tag.blockCount());
        expect("FF FB 00 00 02 20 10", "01 02 03 04 90 00");
        assertEquals(Bytes.hex("01020304"), tag.read(16));
        expect("FF FB 00 00 06 21 10 11 12 13 14", OK);
        tag.write(16, Bytes.hex("11121314"));
        expect("FF FB 00 00 03 23 10 02", "A5".repeat(12) + OK);
        assertEquals(Bytes.hex("A5".repeat(12)), tag.read(16, 3));
        expect("FF FB 00 00 13 24 10 03" + BLOCK, OK);
        tag.writeAtOnce(16, Bytes.hex(BLOCK));
        expect("FF FB 00 00 02 22 10", OK);
        tag.lockIrreversibly(16);
        expect("FF FB 00 00 03 2C 10 02", "01 00 00 90 00");
        assertEquals(List.of(16), tag.lockedBlocks(16, 3));
    }

    private void expectWrappedVersion() {
        expect("90 60 00 00 00", "04 01 01 00 02 18 05 91 AF");
        expect("90 AF 00 00 00", "04 01 01 00 06 18 05 91 AF");
        expect("90 AF 00 00 00", "04 52 5A 19 B2 1B 80 8E 36 54 4D 40 26 04 91 00");
    }

    private ClassicTag classic(String model) throws ReaderException {
        start(model + ":classic4k", "A0 D9 89 78");
        ClassicTag tag = (ClassicTag) identify();
        expect("FF 82 00 00 06 FF FF FF FF FF FF", OK);
        tag.loadKey(0, KEY);
        expect("FF 86 00 00 05 01 00 04 60 00", OK);
        tag.authenticate(1, KeyType.A, 0);
        return tag;
    }

    private void start(String spec, String uid) throws ReaderException {
        script = new Transcript(spec);
        expect("FF CA 00 00 00", uid + OK);
    }

    private Tag identify() throws ReaderException {
        return NfcReader.of(script.reader()).awaitTag(Duration.ofSeconds(5));
    }

    private void expect(String command, String reply) {
        script.expect(Transcript.XFR_BLOCK, 0, command, reply);
    }
}
