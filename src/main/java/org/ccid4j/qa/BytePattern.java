package org.ccid4j.qa;

import org.ccid4j.Bytes;

/**
 * Bytes with wildcards.
 *
 * @param digits upper-case hex in pairs, where {@code ?} is any digit and the pair {@code **} any run of bytes
 */
record BytePattern(String digits) {
    static final String ANY_RUN = "**";

    boolean matches(Bytes bytes) {
        String text = bytes.toString();
        int at = 0;
        int position = 0;
        int afterRun = -1;
        int runEnd = 0;
        while (position < text.length()) {
            if (digits.startsWith(ANY_RUN, at)) {
                at += 2;
                afterRun = at;
                runEnd = position;
            } else if (at < digits.length() && fits(at, text, position) && fits(at + 1, text, position + 1)) {
                at += 2;
                position += 2;
            } else if (afterRun >= 0) {
                runEnd += 2;
                position = runEnd;
                at = afterRun;
            } else {
                return false;
            }
        }
        return digits.substring(at).replace(ANY_RUN, "").isEmpty();
    }

    @Override
    public String toString() {
        return digits.isEmpty() ? "empty" : digits.replace(ANY_RUN, "*");
    }

    private boolean fits(int at, String text, int position) {
        return digits.charAt(at) == '?' || digits.charAt(at) == text.charAt(position);
    }
}
