package org.ccid4j.iso7816;

import org.ccid4j.internal.Text;

/** The meanings of the common status words (ISO 7816-4, section 5.6). */
final class StatusWords {
    private StatusWords() {}

    static String describe(int statusWord) {
        String meaning =
                switch (statusWord) {
                    case 0x6281 -> "the data may be corrupted";
                    case 0x6282 -> "the data ended early";
                    case 0x6300 -> "the operation failed";
                    case 0x6581 -> "memory failure";
                    case 0x6700 -> "wrong length";
                    case 0x6981 -> "the command does not fit the file";
                    case 0x6982 -> "security condition not met";
                    case 0x6983 -> "authentication blocked";
                    case 0x6985 -> "conditions of use not met";
                    case 0x6986 -> "command not allowed";
                    case 0x6A80 -> "wrong data";
                    case 0x6A81 -> "function not supported";
                    case 0x6A82 -> "file or application not found";
                    case 0x6A83 -> "record not found";
                    case 0x6A84 -> "not enough memory";
                    case 0x6A86, 0x6B00 -> "wrong P1 or P2";
                    case 0x6A88 -> "referenced data not found";
                    case 0x6D00 -> "instruction not supported";
                    case 0x6E00 -> "class not supported";
                    default -> "";
                };
        return Text.hex(statusWord, 4) + (meaning.isEmpty() ? "" : " (" + meaning + ")");
    }
}
