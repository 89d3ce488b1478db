package org.ccid4j.fuzz;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.NfcReader;
import org.ccid4j.ndef.NdefMessage;
import org.ccid4j.ndef.TextRecord;
import org.ccid4j.reader.Reader;
import org.ccid4j.tag.BlockTag;
import org.ccid4j.tag.ClassicTag;
import org.ccid4j.tag.DesfireTag;
import org.ccid4j.tag.FelicaTag;
import org.ccid4j.tag.Iso15693Tag;
import org.ccid4j.tag.NdefTag;
import org.ccid4j.tag.Progress;
import org.ccid4j.tag.Tag;
import org.ccid4j.tag.TagType;
import org.ccid4j.tag.UltralightTag;

/** What tags answer through each family of reader, from the ATR that identifies them to dumps and NDEF. */
public final class TagFuzz extends ReaderTarget {
    private static final Progress QUIET = (done, total) -> {};
    private static final int DATA_BLOCK = 8;

    public TagFuzz() {
        super(List.of(
                "acr122u:classic-mini",
                "acr122u:ultralight-ev1",
                "acr122u:desfire",
                "acr122u:felica",
                "acr122u:topaz512",
                "acr1222l:ultralight-c",
                "acr1222l:topaz",
                "acr1222l:type4b",
                "acr1552u:classic-mini",
                "acr1552u:ntag213",
                "acr1552u:type4",
                "acr1552u:felica",
                "acr1552u:icode-slix",
                "acr1552u:srix4k",
                "acr1552u:picopass"));
    }

    @Override
    List<Call> calls(Reader reader) throws ReaderException {
        NfcReader nfc = NfcReader.of(reader);
        Tag any = nfc.tag(nfc.slot().connect());
        Target.assertPrintable(any);
        List<Call> calls = Call.withoutParameters(any);
        calls.add(() ->
                Target.assertPrintable(any.ndef().status() + " " + any.ndef().read()));
        calls.add(() -> Target.assertPrintable(any.ndef().formatWarnings()));
        calls.add(() -> writeAndRead(any.ndef()));
        if (any instanceof BlockTag tag) {
            int count = Math.min(tag.blockCount(), 6);
            calls.add(() ->
                    assertEquals(count * tag.blockSize(), tag.read(0, count).length()));
            if (tag.blockCount() > DATA_BLOCK && tag.specialRole(DATA_BLOCK).isEmpty()) {
                calls.add(() -> tag.write(DATA_BLOCK, Bytes.of(new byte[tag.blockSize()])));
            }
        }
        if (any instanceof ClassicTag tag) {
            calls.add(() -> tag.restore(tag.dump(), QUIET));
            calls.add(() -> Target.assertPrintable(tag.accessConditions(2)));
            calls.add(() -> {
                tag.storeValue(5, 1);
                tag.increment(5, 1, 6);
                tag.readValue(6);
            });
        } else if (any instanceof UltralightTag tag) {
            calls.add(() -> tag.restore(tag.dump(), QUIET));
            calls.add(() -> tag.counter(2));
            calls.add(() -> tag.authenticate(Bytes.of(new byte[tag.type() == TagType.ULTRALIGHT_C ? 16 : 4])));
        } else if (any instanceof DesfireTag tag) {
            calls.add(() -> tag.authenticate(0, Bytes.of(new byte[16])));
            calls.add(() -> {
                tag.setFraming(DesfireTag.Framing.NATIVE);
                Target.assertPrintable(tag.version().product());
            });
        } else if (any instanceof FelicaTag tag) {
            calls.add(() -> tag.selectSystem(0x12FC));
            calls.add(() -> assertEquals(32, tag.read(0x0B, 0, 2).length()));
            calls.add(() -> tag.write(0x09, 1, Bytes.of(new byte[16])));
        } else if (any instanceof Iso15693Tag tag) {
            calls.add(() -> tag.lockedBlocks(0, 1));
        }
        return calls;
    }

    private static void writeAndRead(NdefTag ndef) throws ReaderException {
        if (ndef.status().state() == NdefTag.State.UNFORMATTED) {
            ndef.formatIrreversibly();
        }
        ndef.write(NdefMessage.of(TextRecord.of("Hello")));
        Target.assertPrintable(ndef.read());
    }
}
