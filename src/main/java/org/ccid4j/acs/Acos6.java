package org.ccid4j.acs;

/** The keys, ciphers and modes that the commands of an {@link Acos6Sam} take. */
public final class Acos6 {
    private Acos6() {}

    /**
     * A key in one of the SAM's key files.
     *
     * @param isLocal whether it is in the selected directory's file, and not the global one
     * @param index from 0 to 31
     */
    public record KeyId(boolean isLocal, int index) {
        private static final int LOCAL = 0x80;
        private static final int MAX_INDEX = 31;

        public KeyId {
            if (index < 0 || index > MAX_INDEX) {
                throw new IllegalArgumentException("a key index is 0 to " + MAX_INDEX + ", not " + index);
            }
        }

        public static KeyId local(int index) {
            return new KeyId(true, index);
        }

        public static KeyId global(int index) {
            return new KeyId(false, index);
        }

        int code() {
            return isLocal ? LOCAL | index : index;
        }
    }

    /** The length of a key. Only Generate Key makes one of 8 bytes. */
    public enum KeySize {
        BYTES_8(0x00),
        BYTES_16(0x01),
        BYTES_24(0x02);

        final int code;

        KeySize(int code) {
            this.code = code;
        }
    }

    /** What a diversified key is for. The SAM keeps one of each until it is reset. */
    public enum Target {
        SECRET_CODE(0x01),
        ACCOUNT_KEY(0x02),
        TERMINAL_KEY(0x03),
        CARD_KEY(0x04);

        final int code;

        Target(int code) {
            this.code = code;
        }
    }

    /** A block cipher. */
    public enum Cipher {
        /** Triple DES with two keys. */
        TRIPLE_DES(0x00, 0x00, 8),
        DES(0x01, 0x01, 8),
        THREE_KEY_DES(0x80, 0x02, 8),
        AES(0x81, 0x03, 16);

        final int bits;
        final int authenticationCode;
        final int blockSize;

        Cipher(int bits, int authenticationCode, int blockSize) {
            this.bits = bits;
            this.authenticationCode = authenticationCode;
            this.blockSize = blockSize;
        }
    }

    /** The key that encrypts or decrypts. */
    public enum WorkingKey {
        /** From the last mutual authentication. */
        SESSION(0x01),
        /** From diversifying {@link Target#SECRET_CODE}. */
        SECRET_CODE(0x02),
        /** From {@link Acos6Sam#loadBulkKey}. */
        BULK(0x03);

        final int code;

        WorkingKey(int code) {
            this.code = code;
        }
    }

    /** What Encrypt makes. The first four take whole blocks and any key; the others need the session key. */
    public enum EncryptMode {
        ECB(0x00),
        CBC(0x02),
        RETAIL_MAC(0x04),
        MAC(0x06),
        /** A secure messaging command for an ACOS3, from a plain one. */
        ACOS3_SECURE_MESSAGING(0x08),
        CMAC(0x0E),
        /** Takes a MIFARE Plus command with its block number and data. AES only. */
        PLUS_COMMAND(0x20),
        /** Takes a MIFARE Plus response without status code and MAC. AES only. */
        PLUS_RESPONSE(0x22),
        /** Takes the length of the text, the length of the header, the command with its header, and the text. */
        DESFIRE(0x4A),
        /** Takes the same as {@link #DESFIRE}. */
        DESFIRE_EV1(0x4C);

        final int code;

        EncryptMode(int code) {
            this.code = code;
        }
    }

    /** What Decrypt is given. */
    public enum DecryptMode {
        ECB(0x00),
        CBC(0x02),
        /** An ACOS3's secure messaging response, which is also verified. */
        ACOS3_SECURE_MESSAGING(0x08),
        /** 16, 32 or 48 bytes from a MIFARE Plus. AES only. */
        PLUS(0x24),
        /** The length of the plain text or 0, the length of the header, the command with its header, and the text. */
        DESFIRE(0x4A),
        /** The same as {@link #DESFIRE}. */
        DESFIRE_EV1(0x4C);

        final int code;

        DecryptMode(int code) {
            this.code = code;
        }
    }

    /** A card's way of mutual authentication. Those ending in BULK use the bulk key in place of the terminal key. */
    public enum Scheme {
        /** ACOS3 and ACOS6, with the terminal key and the card key. */
        ACOS(0x00, 0x00),
        ULTRALIGHT_C(0x01, 0x01),
        ULTRALIGHT_C_BULK(0x05, 0x01),
        /** The first DESFire's own way, with DES or triple DES. */
        DESFIRE(0x01, 0x01),
        DESFIRE_BULK(0x05, 0x01),
        DESFIRE_EV1(0x01, 0x01),
        DESFIRE_EV1_BULK(0x05, 0x01),
        /** MIFARE Plus, first authentication (security level 1 to 3). */
        PLUS_FIRST(0x02, 0x02),
        /** MIFARE Plus, security level 1 to 2. */
        PLUS_LEVEL_2(0x03, 0x02),
        /** MIFARE Plus, following authentication (security level 2 to 3). */
        PLUS_FOLLOWING(0x04, 0x02);

        final int prepareCode;
        final int verifyCode;

        Scheme(int prepareCode, int verifyCode) {
            this.prepareCode = prepareCode;
            this.verifyCode = verifyCode;
        }
    }

    /** How an ACOS card's purse is set up. */
    public enum AccountOption {
        /** INQ_AUT or TRNS_AUT: the MAC also depends on the session key. */
        AUTHENTICATED(0x02),
        /** INQ_ACC_MAC, for Inquire Account only. */
        ACCOUNT_MAC(0x04);

        final int bit;

        AccountOption(int bit) {
            this.bit = bit;
        }
    }

    /** A change to an ACOS card's balance. */
    public enum Transaction {
        CREDIT(0xE2),
        DEBIT(0xE6);

        final int code;

        Transaction(int code) {
            this.code = code;
        }
    }

    /** The MIFARE Plus command that writes a key. */
    public enum PlusWrite {
        /** A0: the card's answer has no MAC. */
        PLAIN_RESPONSE(0xA0),
        /** A1: the card's answer has a MAC. */
        MAC_RESPONSE(0xA1);

        final int code;

        PlusWrite(int code) {
            this.code = code;
        }
    }

    /** The card and key length of a DESFire key change. Those ending in SAME change the key that authenticated. */
    public enum DesfireChange {
        DESFIRE(0x80),
        EV1_16(0x81),
        EV1_24(0x82),
        DESFIRE_SAME(0x88),
        EV1_16_SAME(0x89),
        EV1_24_SAME(0x8A);

        final int code;

        DesfireChange(int code) {
            this.code = code;
        }
    }
}
