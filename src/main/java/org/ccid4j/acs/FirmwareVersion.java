package org.ccid4j.acs;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;

/**
 * A firmware's name, and the numbers that end it.
 *
 * @param text such as "ACR1222L-U V307.1"
 * @param numbers such as 307 and 1; empty if the text has none
 */
record FirmwareVersion(String text, List<Integer> numbers) {
    /** The number after "V" or "FW", or else after the model's name as in "ACR122U215". */
    private static final String VERSION = "(?:V|FW ?|ACR122U| )(\\d{1,6}(?:\\.\\d{1,6}){0,5})(?!\\d)";

    static FirmwareVersion parse(Bytes reply, Object reader) throws MalformedDataException {
        Optional<String> text = Replies.text(reply);
        if (!text.isPresent()) {
            throw new MalformedDataException(reader + " gave a firmware version that is no text", reply);
        }
        String last = "";
        Matcher versions = Pattern.compile(VERSION).matcher(text.get());
        while (versions.find()) {
            last = versions.group(1);
        }
        return new FirmwareVersion(text.get(), numbersOf(last));
    }

    /** False for a name with no number, since trying a command is then better than refusing it. */
    boolean isOlderThan(String minimum) {
        List<Integer> wanted = numbersOf(minimum);
        for (int i = 0; i < wanted.size() && !numbers.isEmpty(); i++) {
            int own = i < numbers.size() ? numbers.get(i) : 0;
            if (own != wanted.get(i)) {
                return own < wanted.get(i);
            }
        }
        return false;
    }

    private static List<Integer> numbersOf(String version) {
        List<Integer> numbers = new ArrayList<>();
        for (String part : version.split("\\.", -1)) {
            if (!part.isEmpty()) {
                numbers.add(Integer.valueOf(part));
            }
        }
        return List.copyOf(numbers);
    }
}
