package org.ccid4j.ndef;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.internal.Text;

/** A URI, which a phone offers to open (NFC Forum URI Record Type Definition). */
public final class UriRecord extends NdefRecord {
    private static final Bytes TYPE = Bytes.of('U');

    /** What the first byte of the payload stands for (section 3.2.2). */
    private static final List<String> PREFIXES = List.of(
            "",
            "http://www.",
            "https://www.",
            "http://",
            "https://",
            "tel:",
            "mailto:",
            "ftp://anonymous:anonymous@",
            "ftp://ftp.",
            "ftps://",
            "sftp://",
            "smb://",
            "nfs://",
            "ftp://",
            "dav://",
            "news:",
            "telnet://",
            "imap:",
            "rtsp://",
            "urn:",
            "pop:",
            "sip:",
            "sips:",
            "tftp:",
            "btspp://",
            "btl2cap://",
            "btgoep://",
            "tcpobex://",
            "irdaobex://",
            "file://",
            "urn:epc:id:",
            "urn:epc:tag:",
            "urn:epc:pat:",
            "urn:epc:raw:",
            "urn:epc:",
            "urn:nfc:");

    UriRecord(RecordFields fields) {
        super(fields);
    }

    /**
     * A record that abbreviates the start of {@code uri} as far as the standard allows.
     *
     * @throws IllegalArgumentException if {@code uri} is empty or holds a control character
     */
    public static UriRecord of(String uri) {
        if (uri.isEmpty() || uri.chars().anyMatch(Character::isISOControl)) {
            throw new IllegalArgumentException(
                    "\"" + Text.printable(uri) + "\" is no URI: it must not be empty or hold control characters");
        }
        int best = 0;
        for (int code = 1; code < PREFIXES.size(); code++) {
            String prefix = PREFIXES.get(code);
            if (uri.startsWith(prefix) && prefix.length() > PREFIXES.get(best).length()) {
                best = code;
            }
        }
        Bytes rest = Strings.encode(uri.substring(PREFIXES.get(best).length()), UTF_8);
        return new UriRecord(
                new RecordFields(TypeNameFormat.WELL_KNOWN, TYPE, Bytes.of(best).concat(rest)));
    }

    static boolean accepts(RecordFields fields) {
        return fields.isWellKnown(TYPE) && !fields.payload().isEmpty();
    }

    /** The whole URI. It is a string because tags hold many that {@link java.net.URI} refuses. */
    public String uri() {
        int code = payload().get(0);
        // The standard has a reserved code stand for no prefix.
        return (code < PREFIXES.size() ? PREFIXES.get(code) : "")
                + Strings.utf8(payload().slice(1));
    }

    @Override
    String describe() {
        return "URI: " + uri();
    }
}
