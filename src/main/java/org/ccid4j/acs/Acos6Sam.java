package org.ccid4j.acs;

import java.util.Arrays;
import java.util.Set;
import java.util.StringJoiner;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.Acos6.AccountOption;
import org.ccid4j.acs.Acos6.Cipher;
import org.ccid4j.acs.Acos6.DecryptMode;
import org.ccid4j.acs.Acos6.DesfireChange;
import org.ccid4j.acs.Acos6.EncryptMode;
import org.ccid4j.acs.Acos6.KeyId;
import org.ccid4j.acs.Acos6.KeySize;
import org.ccid4j.acs.Acos6.PlusWrite;
import org.ccid4j.acs.Acos6.Scheme;
import org.ccid4j.acs.Acos6.Target;
import org.ccid4j.acs.Acos6.Transaction;
import org.ccid4j.acs.Acos6.WorkingKey;
import org.ccid4j.reader.Card;
import org.jspecify.annotations.Nullable;

/**
 * An ACOS6-SAM, which keeps master keys and does a terminal's cryptography (ACR1552U manual, section 5.2.1). Keys that
 * one call prepares stay in the SAM for later calls, until it loses power. A refusal is an {@link Acos6Exception}.
 */
public final class Acos6Sam {
    private static final int BULK_KEY = 0x05;
    private static final int INITIAL_VECTOR = 0x06;
    private static final int LONG_KEY = 0x80;
    private static final int SECRET_CODE_UNDER_SESSION_KEY = 0x00;
    private static final int NATIVE_DESFIRE = 0x80;
    private static final int STORED_KEY = 0x00;
    private static final int PLUS_KEY = 0x03;

    private static final int DES_BLOCK = 8;
    private static final int AES_BLOCK = 16;
    private static final int SERIAL_SIZE = 8;
    private static final int INQUIRY_SIZE = 29;
    private static final int TRANSACTION_SIZE = 13;
    private static final int CERTIFICATE_SIZE = 20;

    /** The manual says both "below 128" and "up to 128". */
    private static final int MAX_TEXT = 127;

    private final @Nullable Card card;

    private Acos6Sam(@Nullable Card card) {
        this.card = card;
    }

    /** The SAM that {@code card} is, in any reader. Nothing is sent. */
    public static Acos6Sam of(Card card) {
        return new Acos6Sam(card);
    }

    /**
     * Stands in for a SAM, to check a sequence before its first command uses up a key. Each call checks its arguments,
     * sends nothing, and has an empty result.
     */
    public static Acos6Sam dryRun() {
        return new Acos6Sam(null);
    }

    /**
     * For the SAM's other commands, such as submitting its PIN.
     *
     * @throws IllegalStateException in a {@link #dryRun}
     */
    public Card card() {
        if (card == null) {
            throw new IllegalStateException("a dry run has no card");
        }
        return card;
    }

    /** Selects the directory that holds the keys, or any other file, and returns what the SAM says of it. */
    public Bytes selectFile(int fileId) throws ReaderException {
        return run(Acos6Command.SELECT_FILE, 0, 0, twoBytes("a file ID", fileId));
    }

    /** Derives a key for a card that is being issued from 8 bytes, such as its serial number. May count as a use. */
    public Bytes generateKey(KeyId master, KeySize size, Bytes seed) throws ReaderException {
        return fetch(Acos6Command.GENERATE_KEY, size.code, master.code(), sized("the seed", seed, DES_BLOCK));
    }

    /** Derives a key of 16 or 24 bytes from a card's serial number of 8 bytes, or 16 for AES, and keeps it. */
    public void diversify(Target target, KeyId master, KeySize size, Bytes serial) throws ReaderException {
        sized("the serial number", serial, SERIAL_SIZE, AES_BLOCK);
        run(Acos6Command.DIVERSIFY, target.code | lengthBit(size), master.code(), serial);
    }

    /** Makes a stored key of 16 or 24 bytes the {@link WorkingKey#BULK} key, as it is. */
    public void loadBulkKey(KeyId key, KeySize size) throws ReaderException {
        run(Acos6Command.DIVERSIFY, BULK_KEY | lengthBit(size), key.code(), Bytes.EMPTY);
    }

    /** Sets the initial vector for CBC: 8 bytes, or 16 if {@code master} is an AES key. */
    public void loadInitialVector(KeyId master, Bytes vector) throws ReaderException {
        sized("the initial vector", vector, DES_BLOCK, AES_BLOCK);
        run(Acos6Command.DIVERSIFY, INITIAL_VECTOR, master.code(), vector);
    }

    /** Encrypts 1 to 127 bytes, or computes their MAC. */
    public Bytes encrypt(EncryptMode mode, Cipher cipher, WorkingKey key, Bytes data) throws ReaderException {
        boolean plain =
                switch (mode) {
                    case ECB, CBC, RETAIL_MAC, MAC -> true;
                    default -> false;
                };
        if (!plain && key != WorkingKey.SESSION) {
            throw new IllegalArgumentException(mode + " works only with the SESSION key, not " + key);
        }
        if (mode == EncryptMode.PLUS_COMMAND || mode == EncryptMode.PLUS_RESPONSE) {
            requireCipher(mode, cipher, Cipher.AES);
        }
        return fetch(Acos6Command.ENCRYPT, mode.code | cipher.bits, key.code, text(data, plain, cipher));
    }

    /** Decrypts 1 to 127 bytes. */
    public Bytes decrypt(DecryptMode mode, Cipher cipher, WorkingKey key, Bytes data) throws ReaderException {
        if (mode == DecryptMode.PLUS) {
            requireCipher(mode, cipher, Cipher.AES);
            sized("a MIFARE Plus text", data, AES_BLOCK, 2 * AES_BLOCK, 3 * AES_BLOCK);
        }
        boolean plain = mode == DecryptMode.ECB || mode == DecryptMode.CBC;
        return fetch(Acos6Command.DECRYPT, mode.code | cipher.bits, key.code, text(data, plain, cipher));
    }

    /** The diversified secret code, encrypted under the session key with DES or triple DES. */
    public Bytes encryptSecretCode(Cipher cipher) throws ReaderException {
        return secretCode(Acos6Command.ENCRYPT, cipher);
    }

    /** The diversified secret code, decrypted under the session key with DES or triple DES. */
    public Bytes decryptSecretCode(Cipher cipher) throws ReaderException {
        return secretCode(Acos6Command.DECRYPT, cipher);
    }

    /** The terminal's answer to a card's challenge: 8 bytes for DES and triple DES, 16 for AES, either for three keys. */
    public Bytes prepareAuthentication(Scheme scheme, Cipher cipher, Bytes challenge) throws ReaderException {
        checkCipher(scheme, cipher);
        if (cipher == Cipher.THREE_KEY_DES) {
            sized("the challenge", challenge, DES_BLOCK, AES_BLOCK);
        } else {
            sized("the challenge", challenge, cipher.blockSize);
        }
        boolean nativeDesfire = scheme == Scheme.DESFIRE || scheme == Scheme.DESFIRE_BULK;
        int p1 = cipher.authenticationCode | (nativeDesfire ? NATIVE_DESFIRE : 0);
        return fetch(Acos6Command.PREPARE_AUTHENTICATION, p1, scheme.prepareCode, challenge);
    }

    /** Checks the card's answer to what {@link #prepareAuthentication} gave, and derives the session key. */
    public void verifyAuthentication(Scheme scheme, Cipher cipher, Bytes cryptogram) throws ReaderException {
        checkCipher(scheme, cipher);
        boolean wide = cipher == Cipher.AES || cipher == Cipher.THREE_KEY_DES;
        switch (scheme) {
            case PLUS_FIRST, PLUS_LEVEL_2, PLUS_FOLLOWING ->
                sized("the cryptogram", cryptogram, AES_BLOCK, 2 * AES_BLOCK);
            default -> sized("the cryptogram", cryptogram, wide && scheme != Scheme.ACOS ? AES_BLOCK : DES_BLOCK);
        }
        run(Acos6Command.VERIFY_AUTHENTICATION, cipher.authenticationCode, scheme.verifyCode, cryptogram);
    }

    /** Checks the MAC in the 29 bytes of an ACOS card's Inquire Account, and throws if it is wrong. */
    public void verifyInquireAccount(Cipher cipher, Set<AccountOption> options, Bytes block) throws ReaderException {
        sized("the account block", block, INQUIRY_SIZE);
        run(Acos6Command.VERIFY_INQUIRE_ACCOUNT, accountBits(cipher, options), 0, block);
    }

    /** The data of a Credit or Debit command for an ACOS card, from a block of 13 bytes. */
    public Bytes prepareTransaction(Transaction transaction, Cipher cipher, Set<AccountOption> options, Bytes block)
            throws ReaderException {
        sized("the transaction block", block, TRANSACTION_SIZE);
        return fetch(Acos6Command.PREPARE_TRANSACTION, transactionBits(cipher, options), transaction.code, block);
    }

    /** Checks the 20 bytes with an ACOS card's debit certificate, and throws if it is wrong. */
    public void verifyDebitCertificate(Cipher cipher, Set<AccountOption> options, Bytes block) throws ReaderException {
        sized("the certificate block", block, CERTIFICATE_SIZE);
        run(Acos6Command.VERIFY_DEBIT_CERTIFICATE, transactionBits(cipher, options), 0, block);
    }

    /** Get Key: a stored key, wrapped for the authenticated ACOS card that gave the 8 bytes of {@code random}. */
    public Bytes wrapKey(KeyId key, Bytes random) throws ReaderException {
        return fetch(Acos6Command.GET_KEY, STORED_KEY, key.code(), sized("the random number", random, DES_BLOCK));
    }

    /** Get Key: like {@link #wrapKey}, for a key of 16 or 24 bytes diversified with a serial number of 8. */
    public Bytes wrapDiversifiedKey(KeyId master, KeySize size, Bytes random, Bytes serial) throws ReaderException {
        requireLongKey(size);
        Bytes data = sized("the random number", random, DES_BLOCK).concat(serial(serial));
        return fetch(Acos6Command.GET_KEY, size.code, master.code(), data);
    }

    /** Get Key: what changes the key in {@code block} of an authenticated MIFARE Plus, once it is sent to that card. */
    public Bytes wrapPlusKey(KeyId master, Bytes serial, PlusWrite write, int block) throws ReaderException {
        Bytes number = twoBytes("a block number", block);
        // The card takes block numbers with the low byte first.
        Bytes data = serial(serial).concat(Bytes.of(write.code, number.get(1), number.get(0)));
        return fetch(Acos6Command.GET_KEY, PLUS_KEY, master.code(), data);
    }

    /**
     * Get Key: what changes a key of an authenticated DESFire, once it is sent to that card.
     *
     * @param oldKey the master of the key that the card has now; global key 0 stands for the factory key
     */
    public Bytes wrapDesfireKey(
            DesfireChange change, KeyId master, Bytes serial, KeyId oldKey, int keyNumber, int version)
            throws ReaderException {
        Bytes tail = Bytes.of(oldKey.code(), oneByte("a key number", keyNumber), oneByte("a key version", version));
        return fetch(
                Acos6Command.GET_KEY, change.code, master.code(), serial(serial).concat(tail));
    }

    @Override
    public String toString() {
        return "ACOS6-SAM in " + (card == null ? "a dry run" : card.slot());
    }

    private Bytes run(Acos6Command command, int p1, int p2, Bytes data) throws ReaderException {
        return card == null ? Bytes.EMPTY : command.run(card, p1, p2, data).data();
    }

    private Bytes fetch(Acos6Command command, int p1, int p2, Bytes data) throws ReaderException {
        return card == null ? Bytes.EMPTY : command.fetch(card, p1, p2, data);
    }

    private Bytes secretCode(Acos6Command command, Cipher cipher) throws ReaderException {
        requireCipher("the secret code", cipher, Cipher.TRIPLE_DES, Cipher.DES);
        return fetch(command, cipher.bits, SECRET_CODE_UNDER_SESSION_KEY, Bytes.EMPTY);
    }

    private static void checkCipher(Scheme scheme, Cipher cipher) {
        switch (scheme) {
            case PLUS_FIRST, PLUS_LEVEL_2, PLUS_FOLLOWING -> requireCipher(scheme, cipher, Cipher.AES);
            case DESFIRE, DESFIRE_BULK, ULTRALIGHT_C, ULTRALIGHT_C_BULK ->
                requireCipher(scheme, cipher, Cipher.TRIPLE_DES, Cipher.DES);
            case ACOS, DESFIRE_EV1, DESFIRE_EV1_BULK -> {}
        }
    }

    private static void requireCipher(Object use, Cipher cipher, Cipher... allowed) {
        if (!Arrays.asList(allowed).contains(cipher)) {
            throw new IllegalArgumentException(
                    use + " takes a cipher of " + Arrays.toString(allowed) + ", not " + cipher);
        }
    }

    private static int lengthBit(KeySize size) {
        requireLongKey(size);
        return size == KeySize.BYTES_24 ? LONG_KEY : 0;
    }

    private static void requireLongKey(KeySize size) {
        if (size == KeySize.BYTES_8) {
            throw new IllegalArgumentException("this key has 16 or 24 bytes, not 8");
        }
    }

    private static int transactionBits(Cipher cipher, Set<AccountOption> options) {
        if (options.contains(AccountOption.ACCOUNT_MAC)) {
            throw new IllegalArgumentException("ACCOUNT_MAC is an option of Inquire Account only");
        }
        return accountBits(cipher, options);
    }

    private static int accountBits(Cipher cipher, Set<AccountOption> options) {
        int bits = cipher.bits;
        for (AccountOption option : options) {
            bits |= option.bit;
        }
        return bits;
    }

    private static Bytes text(Bytes data, boolean wholeBlocks, Cipher cipher) {
        int unit = wholeBlocks ? cipher.blockSize : 1;
        if (data.isEmpty() || data.length() > MAX_TEXT || data.length() % unit != 0) {
            throw new IllegalArgumentException("the data has " + unit + " to " + MAX_TEXT / unit * unit + " bytes"
                    + (wholeBlocks ? " in whole blocks of " + unit : "") + ", not " + data.length());
        }
        return data;
    }

    private static Bytes serial(Bytes serial) {
        return sized("the serial number", serial, SERIAL_SIZE);
    }

    private static Bytes sized(String what, Bytes data, int... sizes) {
        StringJoiner choices = new StringJoiner(" or ");
        for (int size : sizes) {
            if (data.length() == size) {
                return data;
            }
            choices.add(String.valueOf(size));
        }
        throw new IllegalArgumentException(what + " has " + choices + " bytes, not " + data.length());
    }

    private static int oneByte(String what, int value) {
        if (value < 0 || value > 0xFF) {
            throw new IllegalArgumentException(what + " is 0 to 255, not " + value);
        }
        return value;
    }

    private static Bytes twoBytes(String what, int value) {
        if (value < 0 || value > 0xFFFF) {
            throw new IllegalArgumentException(what + " is 0 to 65535, not " + value);
        }
        return Bytes.of(value >> 8, value & 0xFF);
    }
}
