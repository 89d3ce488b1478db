package org.ccid4j.sim;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Apdu;

/**
 * The ten commands of the ACOS6-SAM (ACR1552U manual 1.05, section 5.2.1). It checks parameters, lengths and order.
 * In place of cryptography, a result is the input with its bits inverted, and every cryptogram verifies.
 */
final class Acos6Applet implements Applet {
    private static final int CLASS = 0x80;
    private static final int VERIFY_DEBIT_CERTIFICATE = 0x70;
    private static final int DIVERSIFY = 0x72;
    private static final int ENCRYPT = 0x74;
    private static final int DECRYPT = 0x76;
    private static final int PREPARE_AUTHENTICATION = 0x78;
    private static final int VERIFY_AUTHENTICATION = 0x7A;
    private static final int VERIFY_INQUIRE_ACCOUNT = 0x7C;
    private static final int PREPARE_TRANSACTION = 0x7E;
    private static final int GET_CHALLENGE = 0x84;
    private static final int GENERATE_KEY = 0x88;
    private static final int SELECT_FILE = 0xA4;
    private static final int GET_KEY = 0xCA;

    private static final int DES_BLOCK = 8;
    private static final int AES_BLOCK = 16;
    private static final int MAX_DATA = 128;
    private static final int LONG_KEY = 0x80;
    private static final int KEY_REFERENCE_RESERVED = 0x60;

    // P1 of Encrypt, Decrypt and the account commands.
    private static final int CIPHER = 0x81;
    private static final int AES = 0x81;
    private static final int NEEDS_SESSION_KEY = 0x28;
    private static final int WITH_AUTHENTICATION = 0x02;
    private static final int WITH_ACCOUNT_MAC = 0x04;
    private static final Set<Integer> CIPHER_MODES = Set.of(0x00, 0x02);
    private static final Set<Integer> MAC_MODES = Set.of(0x04, 0x06, 0x0E);
    private static final Set<Integer> CARD_ENCRYPT_MODES = Set.of(0x08, 0x20, 0x22, 0x4A, 0x4C);
    private static final Set<Integer> CARD_DECRYPT_MODES = Set.of(0x08, 0x24, 0x4A, 0x4C);
    private static final int PLUS_DECRYPT = 0x24;

    // P1 and P2 of the authentication commands.
    private static final int AUTH_3KDES = 0x02;
    private static final int AUTH_AES = 0x03;
    private static final Set<Integer> AUTH_CIPHERS = Set.of(0x00, 0x01, AUTH_3KDES, AUTH_AES, 0x80, 0x81);
    private static final int SCHEME_ACOS = 0;
    private static final int SCHEME_DESFIRE = 1;
    private static final int SCHEME_PLUS = 2;
    private static final int SCHEME_BULK = 5;

    private static final int CREDIT = 0xE2;
    private static final int DEBIT = 0xE6;
    private static final Bytes NO_SESSION = Bytes.of(0x69, 0x85);
    private static final Bytes NOT_PREPARED = Bytes.of(0x6A, 0x83);

    /** What the SAM holds until it is reset. */
    private enum Secret {
        SECRET_CODE,
        ACCOUNT_KEY,
        TERMINAL_KEY,
        CARD_KEY,
        BULK_KEY,
        INITIAL_VECTOR,
        CHALLENGE,
        SESSION_KEY
    }

    private static final List<Secret> TARGETS = List.of(
            Secret.SECRET_CODE,
            Secret.ACCOUNT_KEY,
            Secret.TERMINAL_KEY,
            Secret.CARD_KEY,
            Secret.BULK_KEY,
            Secret.INITIAL_VECTOR);

    /** The keys that P2 of Encrypt and Decrypt needs. */
    private static final List<Set<Secret>> CIPHER_KEYS = List.of(
            Set.of(Secret.SESSION_KEY, Secret.SECRET_CODE),
            Set.of(Secret.SESSION_KEY),
            Set.of(Secret.SECRET_CODE),
            Set.of(Secret.BULK_KEY));

    private final Set<Secret> held = EnumSet.noneOf(Secret.class);
    private final PendingResponse pending = new PendingResponse();

    @Override
    public Bytes process(Bytes command) {
        Apdu apdu = Apdu.parse(command);
        if (apdu == null) {
            return Apdu.WRONG_LENGTH;
        }
        if (apdu.cla() != CLASS && apdu.cla() != 0) {
            return Apdu.UNKNOWN_CLASS;
        }
        if (apdu.ins() == PendingResponse.GET_RESPONSE) {
            return pending.isEmpty() ? NO_SESSION : pending.fetch(apdu.expected());
        }
        pending.clear();
        return switch (apdu.ins()) {
            case SELECT_FILE -> Apdu.OK;
            case GET_CHALLENGE -> new DemoApplet().process(command);
            default -> apdu.cla() == CLASS ? proprietary(apdu) : Apdu.UNKNOWN_CLASS;
        };
    }

    @Override
    public void reset() {
        held.clear();
        pending.clear();
    }

    private Bytes proprietary(Apdu apdu) {
        boolean noP2 = apdu.p2() == 0;
        return switch (apdu.ins()) {
            case GENERATE_KEY ->
                check(apdu.p1() <= 2, hasLength(apdu, DES_BLOCK), Set.of())
                        .orElseGet(() -> result(apdu, DES_BLOCK * (apdu.p1() + 1)));
            case DIVERSIFY -> diversify(apdu);
            case ENCRYPT -> cipher(apdu, MAC_MODES, CARD_ENCRYPT_MODES);
            case DECRYPT -> cipher(apdu, Set.of(), CARD_DECRYPT_MODES);
            case PREPARE_AUTHENTICATION -> prepareAuthentication(apdu);
            case VERIFY_AUTHENTICATION -> verifyAuthentication(apdu);
            case VERIFY_INQUIRE_ACCOUNT ->
                checkAccount(apdu, WITH_ACCOUNT_MAC, noP2, 29).orElse(Apdu.OK);
            case PREPARE_TRANSACTION ->
                checkAccount(apdu, 0, apdu.p2() == CREDIT || apdu.p2() == DEBIT, 13)
                        .orElseGet(() -> result(apdu, 11));
            case VERIFY_DEBIT_CERTIFICATE -> checkAccount(apdu, 0, noP2, 20).orElse(Apdu.OK);
            case GET_KEY -> getKey(apdu);
            default -> Apdu.UNKNOWN_INSTRUCTION;
        };
    }

    private Bytes diversify(Apdu apdu) {
        int number = apdu.p1() & ~LONG_KEY;
        if (number < 1 || number > TARGETS.size() || (apdu.p2() & KEY_REFERENCE_RESERVED) != 0) {
            return Apdu.WRONG_P1_P2;
        }
        Secret target = TARGETS.get(number - 1);
        if (target == Secret.BULK_KEY ? !apdu.data().isEmpty() : !hasLength(apdu, DES_BLOCK, AES_BLOCK)) {
            return Apdu.WRONG_LENGTH;
        }
        held.add(target);
        return Apdu.OK;
    }

    private Bytes cipher(Apdu apdu, Set<Integer> macModes, Set<Integer> cardModes) {
        int mode = apdu.p1() & ~CIPHER;
        int key = apdu.p2();
        boolean known = CIPHER_MODES.contains(mode) || macModes.contains(mode) || cardModes.contains(mode);
        // Bit 3 is also set in the codes of CMAC and DESFire, and the manual exempts neither.
        if (!known || key >= CIPHER_KEYS.size() || ((mode & NEEDS_SESSION_KEY) != 0 && key != 1)) {
            return Apdu.WRONG_P1_P2;
        }
        int block = (apdu.p1() & CIPHER) == AES ? AES_BLOCK : DES_BLOCK;
        int length = apdu.data().length();
        if (key == 0) {
            return check(apdu.p1() <= 1, length == 0, CIPHER_KEYS.get(key)).orElseGet(() -> result(apdu, block));
        }
        boolean anyLength = cardModes.contains(mode) || (mode & NEEDS_SESSION_KEY) != 0;
        boolean fits = mode == PLUS_DECRYPT
                ? hasLength(apdu, AES_BLOCK, 2 * AES_BLOCK, 3 * AES_BLOCK)
                : length > 0 && length <= MAX_DATA && (anyLength || length % block == 0);
        int size = macModes.contains(mode) ? block : (length + block - 1) / block * block;
        return check(true, fits, CIPHER_KEYS.get(key)).orElseGet(() -> result(apdu, size));
    }

    private Bytes prepareAuthentication(Apdu apdu) {
        Set<Secret> keys =
                switch (apdu.p2()) {
                    case SCHEME_ACOS -> Set.of(Secret.TERMINAL_KEY, Secret.CARD_KEY);
                    case SCHEME_BULK -> Set.of(Secret.BULK_KEY);
                    default -> Set.of(Secret.TERMINAL_KEY);
                };
        boolean fits =
                switch (apdu.p1()) {
                    case AUTH_AES -> hasLength(apdu, AES_BLOCK);
                    case AUTH_3KDES -> hasLength(apdu, DES_BLOCK, AES_BLOCK);
                    default -> hasLength(apdu, DES_BLOCK);
                };
        return check(AUTH_CIPHERS.contains(apdu.p1()) && apdu.p2() <= SCHEME_BULK, fits, keys)
                .orElseGet(() -> {
                    held.remove(Secret.SESSION_KEY);
                    held.add(Secret.CHALLENGE);
                    return result(apdu, 2 * apdu.data().length());
                });
    }

    private Bytes verifyAuthentication(Apdu apdu) {
        boolean wide = apdu.p1() == AUTH_3KDES || apdu.p1() == AUTH_AES;
        boolean fits =
                switch (apdu.p2()) {
                    case SCHEME_ACOS -> hasLength(apdu, DES_BLOCK);
                    case SCHEME_DESFIRE -> hasLength(apdu, wide ? AES_BLOCK : DES_BLOCK);
                    default -> hasLength(apdu, AES_BLOCK, 2 * AES_BLOCK);
                };
        return check(apdu.p1() <= AUTH_AES && apdu.p2() <= SCHEME_PLUS, fits, Set.of(Secret.CHALLENGE))
                .orElseGet(() -> {
                    held.remove(Secret.CHALLENGE);
                    held.add(Secret.SESSION_KEY);
                    return Apdu.OK;
                });
    }

    private Optional<Bytes> checkAccount(Apdu apdu, int otherFlags, boolean rightP2, int length) {
        boolean rightP1 = (apdu.p1() & ~(CIPHER | WITH_AUTHENTICATION | otherFlags)) == 0;
        Set<Secret> keys = (apdu.p1() & WITH_AUTHENTICATION) != 0
                ? Set.of(Secret.ACCOUNT_KEY, Secret.SESSION_KEY)
                : Set.of(Secret.ACCOUNT_KEY);
        return check(rightP1 && rightP2, hasLength(apdu, length), keys);
    }

    private Bytes getKey(Apdu apdu) {
        int length =
                switch (apdu.p1()) {
                    case 0x00 -> 8;
                    case 0x01, 0x02 -> 16;
                    case 0x03, 0x80, 0x81, 0x82, 0x88, 0x89, 0x8A -> 11;
                    default -> 0;
                };
        return check(length > 0, hasLength(apdu, length), Set.of())
                .orElseGet(() -> held.contains(Secret.SESSION_KEY) ? result(apdu, 28) : NO_SESSION);
    }

    /** The status word that refuses a command, if one does. */
    private Optional<Bytes> check(boolean rightParameters, boolean rightLength, Set<Secret> needed) {
        if (!rightParameters) {
            return Optional.of(Apdu.WRONG_P1_P2);
        }
        if (!rightLength) {
            return Optional.of(Apdu.WRONG_LENGTH);
        }
        return held.containsAll(needed) ? Optional.empty() : Optional.of(NOT_PREPARED);
    }

    private Bytes result(Apdu apdu, int size) {
        byte[] result = Arrays.copyOf(apdu.data().toArray(), size);
        for (int i = 0; i < size; i++) {
            result[i] = (byte) ~result[i];
        }
        return pending.announce(Bytes.of(result).concat(Apdu.OK));
    }

    private static boolean hasLength(Apdu apdu, int... choices) {
        return Arrays.stream(choices).anyMatch(length -> length == apdu.data().length());
    }
}
