package org.ccid4j.cli;

import java.util.List;
import java.util.Locale;
import org.ccid4j.ndef.ExternalRecord;
import org.ccid4j.ndef.MimeRecord;
import org.ccid4j.ndef.NdefRecord;
import org.ccid4j.ndef.SmartPosterRecord;
import org.ccid4j.ndef.TextRecord;
import org.ccid4j.ndef.UriRecord;

/** NDEF records for {@code --json}: the raw fields of each, and what its type makes of them. */
final class RecordJson {
    private RecordJson() {}

    static List<JsonObject> of(List<NdefRecord> records) {
        return records.stream().map(RecordJson::of).toList();
    }

    static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    private static JsonObject of(NdefRecord record) {
        JsonObject json = JsonObject.of("format", word(record.format()))
                .with("type", record.type())
                .with("id", record.id())
                .with("payload", record.payload());
        if (record instanceof UriRecord link) {
            json.with("uri", link.uri());
        } else if (record instanceof TextRecord text) {
            json.with("text", text.text()).with("language", text.language());
        } else if (record instanceof SmartPosterRecord poster) {
            json.with("uri", poster.uri())
                    .with("action", poster.action().map(RecordJson::word))
                    .with("records", of(poster.records()));
        } else if (record instanceof MimeRecord mime) {
            json.with("mediaType", mime.mediaType());
        } else if (record instanceof ExternalRecord external) {
            json.with("typeName", external.typeName());
        }
        return json;
    }
}
