package org.ccid4j.ndef;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Locale;
import org.ccid4j.Bytes;
import org.ccid4j.internal.Text;

/** A payload whose type an organisation names under its own domain, such as {@code android.com:pkg}. */
public final class ExternalRecord extends NdefRecord {
    ExternalRecord(RecordFields fields) {
        super(fields);
    }

    /** A record of the type {@code domain:name}. It is stored in lower case, the only form that Android matches. */
    public static ExternalRecord of(String typeName, Bytes payload) {
        if (!Strings.isSplitBy(typeName, ':')) {
            throw new IllegalArgumentException(
                    "\"" + Text.printable(typeName) + "\" is no external type: write it like example.com:ticket");
        }
        Bytes type = Strings.encode(typeName.toLowerCase(Locale.ROOT), US_ASCII);
        return new ExternalRecord(new RecordFields(TypeNameFormat.EXTERNAL, type, payload));
    }

    /** The type as {@code domain:name}, in lower case since the standard ignores case. */
    public String typeName() {
        return Strings.utf8(type()).toLowerCase(Locale.ROOT);
    }
}
