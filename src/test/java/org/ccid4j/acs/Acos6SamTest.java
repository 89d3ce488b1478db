package org.ccid4j.acs;

import static org.ccid4j.acs.Acr1552uTest.assertMessage;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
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
import org.ccid4j.internal.Text;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The bytes are those of the ACR1552U's manual, version 1.05, section 5.2.1. */
class Acos6SamTest {
    private static final Bytes EIGHT = Bytes.hex("0102030405060708");
    private static final Bytes SIXTEEN = EIGHT.concat(Bytes.hex("1112131415161718"));
    private static final KeyId KEY = KeyId.local(1);

    private Transcript wire;
    private Acos6Sam sam;

    @BeforeEach
    void open() throws Exception {
        wire = new Transcript("acr1552u");
        sam = Acr1552u.of(wire.reader()).sam();
    }

    @AfterEach
    void close() {
        wire.close();
    }

    @Test
    void selectAndGenerateKey_fetchAnyLengthInClassZero() throws Exception {
        assertEquals(fetches("00 A4 00 00 02 11 00", 0x2D), sam.selectFile(0x1100));
        assertEquals(fetches("80 88 00 81 08" + EIGHT, 8), sam.generateKey(KEY, KeySize.BYTES_8, EIGHT));
        assertEquals(fetches("80 88 01 1F 08" + EIGHT, 16), sam.generateKey(KeyId.global(31), KeySize.BYTES_16, EIGHT));
        assertEquals(fetches("80 88 02 81 08" + EIGHT, 24), sam.generateKey(KEY, KeySize.BYTES_24, EIGHT));
    }

    @Test
    void diversifyAndLoad() throws Exception {
        for (String command : List.of(
                "01 81 08" + EIGHT,
                "02 81 08" + EIGHT,
                "83 81 10" + SIXTEEN,
                "04 02 08" + EIGHT,
                "05 81 00",
                "85 81 00",
                "06 81 10" + SIXTEEN)) {
            expect("80 72" + command, "90 00");
        }
        sam.diversify(Target.SECRET_CODE, KEY, KeySize.BYTES_16, EIGHT);
        sam.diversify(Target.ACCOUNT_KEY, KEY, KeySize.BYTES_16, EIGHT);
        sam.diversify(Target.TERMINAL_KEY, KEY, KeySize.BYTES_24, SIXTEEN);
        sam.diversify(Target.CARD_KEY, KeyId.global(2), KeySize.BYTES_16, EIGHT);
        sam.loadBulkKey(KEY, KeySize.BYTES_16);
        sam.loadBulkKey(KEY, KeySize.BYTES_24);
        sam.loadInitialVector(KEY, SIXTEEN);
    }

    @ParameterizedTest
    @CsvSource({
        "ECB, TRIPLE_DES, SESSION, 0001", "CBC, DES, SECRET_CODE, 0302", "RETAIL_MAC, TRIPLE_DES, BULK, 0403",
        "MAC, THREE_KEY_DES, BULK, 8603", "ACOS3_SECURE_MESSAGING, TRIPLE_DES, SESSION, 0801",
                "CMAC, AES, SESSION, 8F01",
        "PLUS_COMMAND, AES, SESSION, A101", "PLUS_RESPONSE, AES, SESSION, A301", "DESFIRE, TRIPLE_DES, SESSION, 4A01",
        "DESFIRE_EV1, AES, SESSION, CD01"
    })
    void encrypt(EncryptMode mode, Cipher cipher, WorkingKey key, String p1p2) throws Exception {
        assertEquals(fetches("80 74" + p1p2 + "10" + SIXTEEN, 16), sam.encrypt(mode, cipher, key, SIXTEEN));
    }

    @ParameterizedTest
    @CsvSource({
        "ECB, AES, BULK, 8103", "CBC, TRIPLE_DES, SECRET_CODE, 0202", "ACOS3_SECURE_MESSAGING, DES, SESSION, 0901",
        "PLUS, AES, SESSION, A501", "DESFIRE, TRIPLE_DES, SESSION, 4A01", "DESFIRE_EV1, THREE_KEY_DES, SESSION, CC01"
    })
    void decrypt(DecryptMode mode, Cipher cipher, WorkingKey key, String p1p2) throws Exception {
        assertEquals(fetches("80 76" + p1p2 + "10" + SIXTEEN, 16), sam.decrypt(mode, cipher, key, SIXTEEN));
    }

    @Test
    void secretCode() throws Exception {
        assertEquals(fetches("80 74 00 00 00", 8), sam.encryptSecretCode(Cipher.TRIPLE_DES));
        assertEquals(fetches("80 76 01 00 00", 8), sam.decryptSecretCode(Cipher.DES));
    }

    @ParameterizedTest
    @CsvSource({
        "ACOS, TRIPLE_DES, 000008, 000008", "ACOS, DES, 010008, 010008", "ACOS, THREE_KEY_DES, 020008, 020008",
        "ACOS, AES, 030010, 030008", "ULTRALIGHT_C, TRIPLE_DES, 000108, 000108",
                "ULTRALIGHT_C_BULK, TRIPLE_DES, 000508, 000108",
        "DESFIRE, TRIPLE_DES, 800108, 000108", "DESFIRE_BULK, DES, 810508, 010108",
                "DESFIRE_EV1, THREE_KEY_DES, 020110, 020110",
        "DESFIRE_EV1_BULK, AES, 030510, 030110", "PLUS_FIRST, AES, 030210, 030220", "PLUS_LEVEL_2, AES, 030310, 030210",
        "PLUS_FOLLOWING, AES, 030410, 030210"
    })
    void authentication(Scheme scheme, Cipher cipher, String prepare, String verify) throws Exception {
        Bytes challenge = bytes(Bytes.hex(prepare).get(2));
        Bytes cryptogram = bytes(Bytes.hex(verify).get(2));
        assertEquals(fetches("80 78" + prepare + challenge, 16), sam.prepareAuthentication(scheme, cipher, challenge));
        expect("80 7A" + verify + cryptogram, "90 00");
        sam.verifyAuthentication(scheme, cipher, cryptogram);
    }

    @Test
    void purse() throws Exception {
        Set<AccountOption> authenticated = Set.of(AccountOption.AUTHENTICATED);
        expect("80 7C 87 00 1D" + bytes(29), "90 00");
        sam.verifyInquireAccount(Cipher.AES, EnumSet.allOf(AccountOption.class), bytes(29));
        expect("80 7C 04 00 1D" + bytes(29), "90 00");
        sam.verifyInquireAccount(Cipher.TRIPLE_DES, Set.of(AccountOption.ACCOUNT_MAC), bytes(29));
        assertEquals(
                fetches("80 7E 01 E2 0D" + bytes(13), 11),
                sam.prepareTransaction(Transaction.CREDIT, Cipher.DES, Set.of(), bytes(13)));
        assertEquals(
                fetches("80 7E 02 E6 0D" + bytes(13), 11),
                sam.prepareTransaction(Transaction.DEBIT, Cipher.TRIPLE_DES, authenticated, bytes(13)));
        expect("80 70 82 00 14" + bytes(20), "90 00");
        sam.verifyDebitCertificate(Cipher.THREE_KEY_DES, authenticated, bytes(20));
    }

    @Test
    void getKey() throws Exception {
        Bytes serial = SIXTEEN.slice(8);
        assertEquals(fetches("80 CA 00 81 08" + EIGHT, 28), sam.wrapKey(KEY, EIGHT));
        assertEquals(
                fetches("80 CA 01 81 10" + SIXTEEN, 28), sam.wrapDiversifiedKey(KEY, KeySize.BYTES_16, EIGHT, serial));
        assertEquals(
                fetches("80 CA 02 81 10" + SIXTEEN, 36), sam.wrapDiversifiedKey(KEY, KeySize.BYTES_24, EIGHT, serial));
        assertEquals(
                fetches("80 CA 03 81 0B" + serial + "A0 01 40", 27),
                sam.wrapPlusKey(KEY, serial, PlusWrite.PLAIN_RESPONSE, 0x4001));
        assertEquals(
                fetches("80 CA 03 81 0B" + serial + "A1 00 90", 27),
                sam.wrapPlusKey(KEY, serial, PlusWrite.MAC_RESPONSE, 0x9000));
    }

    @ParameterizedTest
    @CsvSource({"DESFIRE, 80", "EV1_16, 81", "EV1_24, 82", "DESFIRE_SAME, 88", "EV1_16_SAME, 89", "EV1_24_SAME, 8A"})
    void getKey_forADesfire(DesfireChange change, String p1) throws Exception {
        assertEquals(
                fetches("80 CA" + p1 + "81 0B" + EIGHT + "82 03 04", 28),
                sam.wrapDesfireKey(change, KEY, EIGHT, KeyId.local(2), 3, 4));
    }

    @Test
    void statusWords_areNamedByCommand() {
        assertReasons(
                "80 88 00 81 08" + EIGHT,
                () -> sam.generateKey(KEY, KeySize.BYTES_8, EIGHT),
                "6986=NO_DIRECTORY_SELECTED 6A86=WRONG_PARAMETERS 6700=WRONG_LENGTH 6A83=KEY_NOT_FOUND 6981=KEY_FILE_INVALID"
                        + " 6A88=KEY_FILE_NOT_FOUND 6283=FILE_BLOCKED 6983=KEY_USED_UP 6982=SECURITY_CONDITION_UNMET"
                        + " 6A87=KEY_UNSUITABLE 6D00=UNKNOWN_COMMAND 6F00=OTHER");
        assertReasons(
                "80 72 05 81 00", () -> sam.loadBulkKey(KEY, KeySize.BYTES_16), "6983=KEY_LOCKED 6A83=KEY_NOT_FOUND");
        assertReasons(
                "80 7A 01 00 08" + EIGHT,
                () -> sam.verifyAuthentication(Scheme.ACOS, Cipher.DES, EIGHT),
                "6982=WRONG_CRYPTOGRAM 6A83=KEY_NOT_PREPARED");
        assertReasons(
                "80 7C 01 00 1D" + bytes(29),
                () -> sam.verifyInquireAccount(Cipher.DES, Set.of(), bytes(29)),
                "6F00=WRONG_MAC");
        assertReasons(
                "80 70 01 00 14" + bytes(20),
                () -> sam.verifyDebitCertificate(Cipher.DES, Set.of(), bytes(20)),
                "6F00=WRONG_MAC 6982=SECURITY_CONDITION_UNMET");
        assertReasons(
                "80 CA 00 81 08" + EIGHT, () -> sam.wrapKey(KEY, EIGHT), "6985=NO_SESSION_KEY 6A83=KEY_NOT_FOUND");
    }

    @ParameterizedTest
    @ValueSource(strings = {"90", "9000"})
    void missingResult_carriesItsBytes(String reply) {
        expect("80 CA 00 81 08" + EIGHT, reply);
        assertEquals(
                Bytes.hex(reply),
                assertThrows(MalformedDataException.class, () -> sam.wrapKey(KEY, EIGHT))
                        .data());
    }

    @Test
    void valuesOutOfRange_areRefusedUnsent() {
        Class<IllegalArgumentException> refused = IllegalArgumentException.class;
        WorkingKey bulk = WorkingKey.BULK;
        assertMessage(refused, "31", () -> KeyId.local(32));
        assertMessage(refused, "8 bytes", () -> sam.generateKey(KEY, KeySize.BYTES_8, SIXTEEN));
        assertMessage(refused, "16 or 24", () -> sam.loadBulkKey(KEY, KeySize.BYTES_8));
        assertMessage(refused, "8 or 16", () -> sam.diversify(Target.CARD_KEY, KEY, KeySize.BYTES_16, bytes(7)));
        assertMessage(refused, "120", () -> sam.encrypt(EncryptMode.ECB, Cipher.DES, bulk, bytes(128)));
        assertMessage(refused, "blocks of 16", () -> sam.decrypt(DecryptMode.CBC, Cipher.AES, bulk, EIGHT));
        assertMessage(refused, "SESSION", () -> sam.encrypt(EncryptMode.CMAC, Cipher.AES, bulk, SIXTEEN));
        assertMessage(refused, "AES", () -> sam.prepareAuthentication(Scheme.PLUS_FIRST, Cipher.DES, EIGHT));
        assertMessage(refused, "TRIPLE_DES", () -> sam.encryptSecretCode(Cipher.AES));
        assertMessage(refused, "29", () -> sam.verifyInquireAccount(Cipher.DES, Set.of(), bytes(28)));
        assertMessage(
                refused,
                "Inquire",
                () -> sam.verifyDebitCertificate(Cipher.DES, Set.of(AccountOption.ACCOUNT_MAC), bytes(20)));
        assertMessage(refused, "65535", () -> sam.wrapPlusKey(KEY, EIGHT, PlusWrite.MAC_RESPONSE, 0x10000));
        assertMessage(refused, "255", () -> sam.wrapDesfireKey(DesfireChange.DESFIRE, KEY, EIGHT, KEY, -1, 0));
    }

    private void assertReasons(String command, Executable call, String table) {
        for (String row : table.split(" ")) {
            expect(command, row.substring(0, 4));
            Acos6Exception refusal = assertThrows(Acos6Exception.class, call);
            assertEquals(row, Text.hex(refusal.statusWord(), 4) + "=" + refusal.reason());
        }
    }

    /** Expects the command and its Get Response, and returns the result that the SAM will give. */
    private Bytes fetches(String command, int length) {
        expect(command, "61" + Bytes.of(length));
        expect("00 C0 00 00" + Bytes.of(length), bytes(length) + "90 00");
        return bytes(length);
    }

    private void expect(String command, String reply) {
        wire.expect(Transcript.XFR_BLOCK, 0, command, reply);
    }

    private static Bytes bytes(int length) {
        return Bytes.of(IntStream.range(0, length).map(i -> 0xFF - i).toArray());
    }
}
