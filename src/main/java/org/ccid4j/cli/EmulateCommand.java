package org.ccid4j.cli;

import java.io.IOException;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.Acr1552u;
import org.ccid4j.acs.TagEmulator;
import org.ccid4j.acs.TagEmulator.Kind;
import org.ccid4j.ndef.NdefMessage;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Turn an ACR1552U into a tag that a phone can read.",
        footer = "%nThe reader stays a tag after ccid has ended, and finds no cards, until 'ccid emulate off'.")
final class EmulateCommand implements Action {
    private static final int UID_SIZE = 3;
    private static final int IDM_SIZE = 6;

    @Parameters(
            paramLabel = "ACTION",
            arity = "0..1",
            description = "off: be a reader again. status: what a phone has done. read: the message, which a phone may"
                    + " have changed.")
    private @Nullable String action;

    @Mixin
    private RecordOptions records = new RecordOptions();

    @Option(names = "--felica", description = "Be a FeliCa, which holds 144 bytes. A Type 2 tag holds 1948.")
    private boolean felica;

    @Option(names = "--uid", paramLabel = "HEX", description = "3 bytes of the UID, or the last 6 of a FeliCa's IDm.")
    private @Nullable Bytes uid;

    @Option(
            names = "--lock",
            negatable = true,
            description = "Keep phones from writing to either kind of tag, or let them. Default: as it was.")
    private @Nullable Boolean lock;

    @Override
    public void run(Context context) throws IOException {
        if (action == null) {
            start(context);
            return;
        }
        String word = action.toLowerCase(Locale.ROOT);
        if (!List.of("off", "status", "read").contains(word)) {
            throw new IllegalArgumentException("'" + action + "' is none of off, status and read. A link takes --uri");
        }
        if (!records.isEmpty() || uid != null || lock != null) {
            throw new IllegalArgumentException("'emulate " + word + "' takes no --uri, --text, --uid or --lock");
        }
        try (Acr1552u reader = Acr1552u.open(context.readerInfo())) {
            switch (word) {
                case "off" -> {
                    reader.emulator().stop();
                    context.output().result("The reader finds cards again", JsonObject.of("emulating", false));
                }
                case "status" -> status(reader.emulator(), context.output());
                default -> read(reader.emulator(), context.output());
            }
        }
    }

    private Kind kind() {
        return felica ? Kind.FELICA : Kind.TYPE_2;
    }

    private String title() {
        return felica ? "FeliCa" : "Type 2 tag";
    }

    private void start(Context context) throws IOException {
        if (records.isEmpty()) {
            throw new IllegalArgumentException("Give --uri URI or --text TEXT, or one of off, status and read");
        }
        NdefMessage message = records.message();
        int size = message.encode().length();
        if (size > kind().capacity()) {
            throw new IllegalArgumentException("The message takes " + size + " bytes, but the emulated " + title()
                    + " holds " + kind().capacity());
        }
        int uidSize = felica ? IDM_SIZE : UID_SIZE;
        if (uid != null && uid.length() != uidSize) {
            throw new IllegalArgumentException(
                    "--uid takes " + uidSize + " bytes for a " + title() + ", not " + uid.length());
        }
        try (Acr1552u reader = Acr1552u.open(context.readerInfo())) {
            TagEmulator emulator = reader.emulator();
            if (uid != null && felica) {
                emulator.setIdm(uid);
            } else if (uid != null) {
                emulator.setUid(uid);
            }
            if (lock != null) {
                emulator.setLocked(lock ? EnumSet.allOf(Kind.class) : Set.of());
            }
            emulator.start(kind(), message);
        }
        context.output()
                .result(
                        "The reader is a " + title() + " with " + size + " of " + kind().capacity() + " bytes in use",
                        JsonObject.of("emulating", true)
                                .with("kind", RecordJson.word(kind()))
                                .with("size", size)
                                .with("capacity", kind().capacity()));
    }

    private static void status(TagEmulator emulator, Output output) throws ReaderException {
        List<String> events = emulator.status().stream().map(RecordJson::word).toList();
        output.result(events.isEmpty() ? "none" : String.join(" ", events), JsonObject.of("events", events));
    }

    private void read(TagEmulator emulator, Output output) throws ReaderException {
        NdefMessage message = emulator.readNdef(kind())
                .orElseThrow(() -> new ReaderException("The emulated " + title() + " holds no NDEF message"));
        message.records().forEach(record -> output.line(record.toString()));
        output.json(JsonObject.of("records", RecordJson.of(message.records())));
    }
}
