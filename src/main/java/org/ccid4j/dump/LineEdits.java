package org.ccid4j.dump;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.Map;
import org.ccid4j.internal.TextFile;

/** Replaces the content of some lines of a file, and keeps the other lines and all comments. */
final class LineEdits {
    private final TextFile file;
    private final Map<Integer, String> contents = new HashMap<>();
    private final StringBuilder tail = new StringBuilder();

    LineEdits(TextFile file) {
        this.file = file;
    }

    void replace(TextFile.Line line, String content) {
        contents.put(line.number(), content);
    }

    void append(String lines) {
        tail.append(lines);
    }

    byte[] apply() {
        StringBuilder text = new StringBuilder();
        for (TextFile.Line line : file.lines()) {
            String content = contents.get(line.number());
            int start = text.length() + line.text().indexOf(line.content());
            text.append(line.text()).append('\n');
            if (content != null) {
                text.replace(start, start + line.content().length(), content);
            }
        }
        return text.append(tail).toString().getBytes(UTF_8);
    }
}
