package org.ccid4j.fuzz;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.time.Duration;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.Acos3;
import org.ccid4j.acs.Acos6;
import org.ccid4j.acs.Acr1222l;
import org.ccid4j.acs.Acr122u;
import org.ccid4j.acs.Acr1552u;
import org.ccid4j.acs.AcsReader;
import org.ccid4j.acs.Led;
import org.ccid4j.acs.Setting;
import org.ccid4j.acs.TagEmulator;
import org.ccid4j.acs.TransparentSession;
import org.ccid4j.ndef.NdefMessage;
import org.ccid4j.ndef.TextRecord;
import org.ccid4j.reader.Reader;

/** Replies to the ACS readers' own commands: settings, the PN532, storage, emulation, sessions and the SAMs. */
public final class AcsFuzz extends ReaderTarget {
    private static final Bytes BLOCK = Bytes.of(new byte[8]);

    public AcsFuzz() {
        super(List.of("acr122u:ultralight", "acr122u-v1", "acr1222l:ultralight", "acr1552u:ultralight"));
    }

    @Override
    List<Call> calls(Reader reader) throws ReaderException {
        AcsReader acs = AcsReader.of(reader);
        List<Call> calls = Call.withoutParameters(acs);
        for (Setting setting : acs.settings()) {
            calls.add(() -> Target.assertPrintable(setting.value()));
        }
        calls.add(() -> acs.beep(Duration.ofMillis(100)));
        calls.add(() -> acs.setLitLeds(Led.GREEN));
        calls.add(() -> acs.setPolling(false));
        calls.add(() -> acs.setPollingInterval(Duration.ofMillis(500)));
        calls.add(() -> acs.setPolledTechnologies(acs.technologies()));
        if (acs instanceof Acr122u model) {
            calls.add(() -> Target.assertPrintable(model.pn532().status()));
            calls.add(() -> model.pn532().communicateThru(Bytes.hex("3000")));
        } else if (acs instanceof Acr1222l model) {
            calls.addAll(calls(model));
        } else if (acs instanceof Acr1552u model) {
            calls.addAll(calls(model));
        }
        return calls;
    }

    private static List<Call> calls(Acr1222l model) {
        return List.of(
                () -> Target.assertPrintable(model.pn532().status()),
                () -> model.compatiblePn532().dataExchange(Bytes.hex("3000")),
                () -> model.lcd().show("Hello"),
                () -> assertEquals(4, model.storage(1).read(4).length()),
                () -> model.storage(2).write(BLOCK),
                () -> Acos3.of(model.sam(1).connect()).random(),
                () -> Acos3.of(model.sam(1).connect()).readRecord(0, 0, 4));
    }

    private static List<Call> calls(Acr1552u model) throws ReaderException {
        List<Call> calls = Call.withoutParameters(model.radio(), model.keyboard());
        calls.add(() -> model.emulator().status());
        calls.add(() -> model.emulator().setUid(Bytes.of(1, 2, 3)));
        for (TagEmulator.Kind kind : TagEmulator.Kind.values()) {
            calls.add(() -> {
                model.emulator().start(kind, NdefMessage.of(TextRecord.of("Hello")));
                Target.assertPrintable(model.emulator().readNdef(kind));
            });
        }
        calls.add(() -> {
            try (TransparentSession session = model.openSession()) {
                session.switchProtocol(TransparentSession.Standard.ISO_14443_A, TransparentSession.Layer.PART_3);
                session.transceive(Bytes.hex("3000"));
                Target.assertPrintable(session.transceiveBits(Bytes.hex("26"), 7, Duration.ofMillis(10)));
            }
        });
        calls.add(() -> model.sam().selectFile(0x3F00));
        calls.add(() -> model.sam().generateKey(new Acos6.KeyId(false, 1), Acos6.KeySize.BYTES_16, BLOCK));
        calls.add(() -> model.sam().encryptSecretCode(Acos6.Cipher.DES));
        return calls;
    }
}
