package org.ccid4j.cli;

import java.util.EnumSet;
import java.util.Objects;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.acs.Acos6;
import org.ccid4j.acs.Acos6.AccountOption;
import org.ccid4j.acs.Acos6.Cipher;
import org.ccid4j.acs.Acos6.KeyId;
import org.ccid4j.acs.Acos6.KeySize;
import org.ccid4j.acs.Acos6.PlusWrite;
import org.ccid4j.acs.Acos6.Scheme;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The steps of {@code ccid sam} that check what a card said, or make what it is to be told. */
final class SamCardSteps {
    private SamCardSteps() {}

    /** What both halves of a mutual authentication take. */
    abstract static class Authentication extends SamStep {
        @Parameters(
                index = "0",
                paramLabel = "SCHEME",
                description = "acos, ultralight-c, desfire, desfire-ev1, plus-first, plus-level-2 or plus-following."
                        + " Add -bulk to the second, third or fourth to use the bulk key.")
        String schemeWord = "";

        @Parameters(index = "1", paramLabel = "DATA", description = "What the card sent.")
        Bytes data = Bytes.EMPTY;

        @Option(names = "--cipher", paramLabel = "CIPHER", description = CIPHERS)
        String cipherWord = "triple-des";
    }

    @Command(name = "prepare-authentication", description = "Answer a card's challenge.")
    static final class PrepareAuthentication extends Authentication {
        @Override
        Call call() {
            Scheme scheme = choice(Scheme.class, "scheme", schemeWord);
            Cipher cipher = cipher(cipherWord);
            return sam -> sam.prepareAuthentication(scheme, cipher, data);
        }
    }

    @Command(name = "verify-authentication", description = "Check the card's cryptogram, and derive the session key.")
    static final class VerifyAuthentication extends Authentication {
        @Override
        Call call() {
            Scheme scheme = choice(Scheme.class, "scheme", schemeWord);
            Cipher cipher = cipher(cipherWord);
            return noResult(sam -> sam.verifyAuthentication(scheme, cipher, data));
        }
    }

    /** What the steps for an ACOS card's purse take. */
    abstract static class Account extends SamStep {
        @Option(names = "--cipher", paramLabel = "CIPHER", description = CIPHERS)
        String cipherWord = "triple-des";

        @Option(names = "--authenticated", description = "The card has INQ_AUT or TRNS_AUT set.")
        private boolean authenticated;

        Set<AccountOption> options() {
            return authenticated ? EnumSet.of(AccountOption.AUTHENTICATED) : EnumSet.noneOf(AccountOption.class);
        }
    }

    @Command(name = "verify-inquire-account", description = "Check the MAC of an ACOS card's balance.")
    static final class VerifyInquireAccount extends Account {
        @Parameters(paramLabel = "BLOCK", description = "29 bytes.")
        private Bytes block = Bytes.EMPTY;

        @Option(names = "--account-mac", description = "The card has INQ_ACC_MAC set.")
        private boolean accountMac;

        @Override
        Call call() {
            Cipher cipher = cipher(cipherWord);
            Set<AccountOption> options = options();
            if (accountMac) {
                options.add(AccountOption.ACCOUNT_MAC);
            }
            return noResult(sam -> sam.verifyInquireAccount(cipher, options, block));
        }
    }

    @Command(name = "prepare-transaction", description = "Make the data of an ACOS card's credit or debit.")
    static final class PrepareTransaction extends Account {
        @Parameters(index = "0", paramLabel = "KIND", description = "credit or debit.")
        private String kind = "";

        @Parameters(index = "1", paramLabel = "BLOCK", description = "13 bytes.")
        private Bytes block = Bytes.EMPTY;

        @Override
        Call call() {
            Acos6.Transaction transaction = choice(Acos6.Transaction.class, "transaction", kind);
            Cipher cipher = cipher(cipherWord);
            return sam -> sam.prepareTransaction(transaction, cipher, options(), block);
        }
    }

    @Command(name = "verify-debit-certificate", description = "Check an ACOS card's debit certificate.")
    static final class VerifyDebitCertificate extends Account {
        @Parameters(paramLabel = "BLOCK", description = "20 bytes.")
        private Bytes block = Bytes.EMPTY;

        @Override
        Call call() {
            Cipher cipher = cipher(cipherWord);
            return noResult(sam -> sam.verifyDebitCertificate(cipher, options(), block));
        }
    }

    @Command(name = "get-key", description = "Wrap a key for an authenticated ACOS card.")
    static final class GetKey extends SamStep {
        @Parameters(index = "0", paramLabel = "KEY", description = "The stored key.")
        private String stored = "";

        @Parameters(index = "1", paramLabel = "RANDOM", description = "8 bytes from the card.")
        private Bytes random = Bytes.EMPTY;

        @Option(names = "--serial", paramLabel = "HEX", description = "Diversify the key with these 8 bytes.")
        private @Nullable Bytes serial;

        @Option(names = "--size", paramLabel = "BYTES", description = "With --serial: 16 (the default) or 24.")
        private @Nullable Integer bytes;

        @Override
        Call call() {
            KeyId key = keyId(stored);
            Bytes diversifier = serial;
            if (diversifier != null) {
                KeySize size = keySize(Objects.requireNonNullElse(bytes, 16));
                return sam -> sam.wrapDiversifiedKey(key, size, random, diversifier);
            }
            if (bytes != null) {
                throw new IllegalArgumentException("--size needs --serial");
            }
            return sam -> sam.wrapKey(key, random);
        }
    }

    /** What the key changes of MIFARE cards take. */
    abstract static class KeyChange extends SamStep {
        @Parameters(index = "0", paramLabel = "KEY", description = "The master of the new key.")
        String master = "";

        @Parameters(index = "1", paramLabel = "SERIAL", description = "The card's serial number, as 8 bytes.")
        Bytes serial = Bytes.EMPTY;
    }

    @Command(name = "get-plus-key", description = "Make the key change for an authenticated MIFARE Plus.")
    static final class GetPlusKey extends KeyChange {
        @Parameters(index = "2", paramLabel = "BLOCK", description = "The key's block in hex, such as 4000.")
        private Bytes block = Bytes.EMPTY;

        @Option(names = "--mac", description = "Ask the card for a MAC on its answer.")
        private boolean mac;

        @Override
        Call call() {
            KeyId key = keyId(master);
            int number = twoBytes("A block number", block);
            return sam -> sam.wrapPlusKey(key, serial, mac ? PlusWrite.MAC_RESPONSE : PlusWrite.PLAIN_RESPONSE, number);
        }
    }

    @Command(name = "get-desfire-key", description = "Make the key change for an authenticated DESFire.")
    static final class GetDesfireKey extends KeyChange {
        @Parameters(
                index = "2",
                paramLabel = "CHANGE",
                description =
                        "desfire, ev1-16 or ev1-24. Add -same if the key to change is the one that authenticated.")
        private String changeWord = "";

        @Parameters(index = "3", paramLabel = "NUMBER", description = "The key's number on the card.")
        private int number;

        @Option(
                names = "--old-key",
                paramLabel = "KEY",
                description = "The master of its old key. Default: the factory key.")
        private String old = "global:0";

        @Option(names = "--key-version", paramLabel = "N", description = "Default: 0.")
        private int version;

        @Override
        Call call() {
            Acos6.DesfireChange change = choice(Acos6.DesfireChange.class, "key change", changeWord);
            KeyId key = keyId(master);
            KeyId oldKey = keyId(old);
            return sam -> sam.wrapDesfireKey(change, key, serial, oldKey, number, version);
        }
    }
}
