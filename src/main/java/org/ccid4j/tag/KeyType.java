package org.ccid4j.tag;

/** The two keys of a MIFARE Classic sector. */
public enum KeyType {
    A(0x60),
    B(0x61);

    final int code;

    KeyType(int code) {
        this.code = code;
    }
}
