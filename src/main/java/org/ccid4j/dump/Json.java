package org.ccid4j.dump;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.LinkedHashMap;
import java.util.Map;
import org.ccid4j.internal.Text;
import org.jspecify.annotations.Nullable;

/** A JSON value: an object with members in order, a string, or anything else as its source text. */
final class Json {
    /** Where the value starts in its file; 0 for a new value. */
    final int line;

    final Map<String, Json> members = new LinkedHashMap<>();

    private final @Nullable String text;
    private final boolean quoted;

    private Json(int line, @Nullable String text, boolean quoted) {
        this.line = line;
        this.text = text;
        this.quoted = quoted;
    }

    static Json object(int line) {
        return new Json(line, null, false);
    }

    static Json string(int line, String text) {
        return new Json(line, text, true);
    }

    static Json verbatim(int line, String source) {
        return new Json(line, source, false);
    }

    /** The string's characters. */
    String text() {
        if (text == null || !quoted) {
            throw new IllegalArgumentException("expected a string in quotes");
        }
        return text;
    }

    /** The member with this key in any case. */
    @Nullable
    Json find(String key) {
        return members.get(spelling(key));
    }

    /** The member with this key, as an object, added if it is missing. */
    Json child(String key) {
        Json child = find(key);
        if (child == null || child.text != null) {
            child = object(0);
            members.put(spelling(key), child);
        }
        return child;
    }

    void set(String key, Object value) {
        members.put(spelling(key), string(0, value.toString()));
    }

    void remove(String key) {
        members.remove(spelling(key));
    }

    /** In the layout that Proxmark writes. */
    byte[] toBytes() {
        StringBuilder out = new StringBuilder();
        print(out, "\n");
        return out.append('\n').toString().getBytes(UTF_8);
    }

    private String spelling(String key) {
        return members.keySet().stream()
                .filter(key::equalsIgnoreCase)
                .findFirst()
                .orElse(key);
    }

    private void print(StringBuilder out, String lineStart) {
        if (text != null) {
            out.append(quoted ? quote(text) : text);
            return;
        }
        String separator = "";
        out.append('{');
        for (Map.Entry<String, Json> member : members.entrySet()) {
            out.append(separator).append(lineStart).append("  ");
            out.append(quote(member.getKey())).append(": ");
            member.getValue().print(out, lineStart + "  ");
            separator = ",";
        }
        out.append(lineStart).append('}');
    }

    private static String quote(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c < ' ' || c > '~') {
                quoted.append("\\u").append(Text.hex(c, 4));
            } else {
                quoted.append(c == '"' || c == '\\' ? "\\" : "").append(c);
            }
        }
        return quoted.append('"').toString();
    }
}
