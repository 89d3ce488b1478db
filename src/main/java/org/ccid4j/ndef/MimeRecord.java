package org.ccid4j.ndef;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Locale;
import org.ccid4j.Bytes;
import org.ccid4j.internal.Text;

/** A payload with a media type, such as a vCard or Wi-Fi settings. */
public final class MimeRecord extends NdefRecord {
    MimeRecord(RecordFields fields) {
        super(fields);
    }

    /** A record of a media type such as {@code text/vcard}, in at most 255 ASCII characters. */
    public static MimeRecord of(String mediaType, Bytes payload) {
        if (!Strings.isSplitBy(mediaType, '/')) {
            throw new IllegalArgumentException(
                    "\"" + Text.printable(mediaType) + "\" is no media type: write it like text/vcard");
        }
        return new MimeRecord(new RecordFields(TypeNameFormat.MIME, Strings.encode(mediaType, US_ASCII), payload));
    }

    /** The media type as stored, with any parameters. */
    public String mediaType() {
        return Strings.utf8(type());
    }

    @Override
    String describePayload() {
        String text = Strings.utf8(payload());
        boolean readable = mediaType().toLowerCase(Locale.ROOT).startsWith("text/") && text.indexOf('\uFFFD') < 0;
        return readable ? text : super.describePayload();
    }
}
