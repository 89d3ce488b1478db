package org.ccid4j.cli;

import org.ccid4j.Bytes;
import org.ccid4j.acs.Acos6;
import org.ccid4j.acs.Acos6.Cipher;
import org.ccid4j.acs.Acos6.KeyId;
import org.ccid4j.acs.Acos6.KeySize;
import org.ccid4j.acs.Acos6.WorkingKey;
import org.ccid4j.iso7816.CommandApdu;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The steps of {@code ccid sam} that prepare keys and use them. */
final class SamKeySteps {
    private static final String WORKING_KEYS = "session (the default), secret-code or bulk.";

    private SamKeySteps() {}

    @Command(name = "select", description = "Select the directory that holds the keys.")
    static final class Select extends SamStep {
        @Parameters(paramLabel = "FILE", description = "Its ID in hex, such as 1100.")
        private Bytes file = Bytes.EMPTY;

        @Override
        Call call() {
            int id = twoBytes("A file ID", file);
            return noResult(sam -> sam.selectFile(id));
        }
    }

    @Command(name = "apdu", description = "Send any other command, such as the PIN. It must end in 9000.")
    static final class Apdu extends SamStep {
        @Parameters(paramLabel = "HEX", description = "The APDU.")
        private String hex = "";

        @Override
        Call call() {
            CommandApdu apdu = CommandApdu.hex(hex);
            return sam -> sam.card().transmit(apdu).requireSuccess("The APDU to the " + sam);
        }

        @Override
        Call checkedCall() {
            return call();
        }
    }

    @Command(name = "generate-key", description = "Derive a key for a new card, and print it.")
    static final class GenerateKey extends SamStep {
        @Parameters(index = "0", paramLabel = "KEY", description = "The master key.")
        private String master = "";

        @Parameters(index = "1", paramLabel = "SEED", description = "8 bytes, such as the card's serial number.")
        private Bytes seed = Bytes.EMPTY;

        @Option(names = "--size", paramLabel = "BYTES", description = "8, 16 (the default) or 24.")
        private int bytes = 16;

        @Override
        Call call() {
            KeyId key = keyId(master);
            KeySize size = keySize(bytes);
            return sam -> sam.generateKey(key, size, seed);
        }
    }

    @Command(name = "diversify", description = "Derive a card's key, and keep it in the SAM.")
    static final class Diversify extends SamStep {
        @Parameters(
                index = "0",
                paramLabel = "TARGET",
                description = "secret-code, account-key, terminal-key or card-key.")
        private String use = "";

        @Parameters(index = "1", paramLabel = "KEY", description = "The master key.")
        private String master = "";

        @Parameters(
                index = "2",
                paramLabel = "SERIAL",
                description = "The card's serial number: 8 bytes, or 16 for AES.")
        private Bytes serial = Bytes.EMPTY;

        @Option(names = "--size", paramLabel = "BYTES", description = "16 (the default) or 24.")
        private int bytes = 16;

        @Override
        Call call() {
            Acos6.Target target = choice(Acos6.Target.class, "target", use);
            KeyId key = keyId(master);
            KeySize size = keySize(bytes);
            return noResult(sam -> sam.diversify(target, key, size, serial));
        }
    }

    @Command(name = "load-bulk-key", description = "Make a stored key the bulk key.")
    static final class LoadBulkKey extends SamStep {
        @Parameters(paramLabel = "KEY", description = "The stored key.")
        private String stored = "";

        @Option(names = "--size", paramLabel = "BYTES", description = "16 (the default) or 24.")
        private int bytes = 16;

        @Override
        Call call() {
            KeyId key = keyId(stored);
            KeySize size = keySize(bytes);
            return noResult(sam -> sam.loadBulkKey(key, size));
        }
    }

    @Command(name = "load-iv", description = "Set the initial vector for CBC.")
    static final class LoadVector extends SamStep {
        @Parameters(index = "0", paramLabel = "KEY", description = "The master key that it goes with.")
        private String master = "";

        @Parameters(index = "1", paramLabel = "VECTOR", description = "8 bytes, or 16 for AES.")
        private Bytes vector = Bytes.EMPTY;

        @Override
        Call call() {
            KeyId key = keyId(master);
            return noResult(sam -> sam.loadInitialVector(key, vector));
        }
    }

    /** What encrypting and decrypting share. */
    abstract static class Ciphering extends SamStep {
        @Parameters(paramLabel = "DATA", description = "At most 127 bytes.")
        Bytes data = Bytes.EMPTY;

        @Option(names = "--cipher", paramLabel = "CIPHER", description = CIPHERS)
        String cipherWord = "triple-des";

        @Option(names = "--key", paramLabel = "WHICH", description = WORKING_KEYS)
        private String keyWord = "session";

        WorkingKey key() {
            return choice(WorkingKey.class, "key", keyWord);
        }
    }

    @Command(name = "encrypt", description = "Encrypt data, or compute its MAC.")
    static final class Encrypt extends Ciphering {
        @Option(
                names = "--mode",
                paramLabel = "MODE",
                description = "ecb (the default), cbc, retail-mac, mac, cmac, acos3-secure-messaging, plus-command,"
                        + " plus-response, desfire or desfire-ev1.")
        private String modeWord = "ecb";

        @Override
        Call call() {
            Acos6.EncryptMode mode = choice(Acos6.EncryptMode.class, "mode", modeWord);
            Cipher cipher = cipher(cipherWord);
            WorkingKey key = key();
            return sam -> sam.encrypt(mode, cipher, key, data);
        }
    }

    @Command(name = "decrypt", description = "Decrypt data.")
    static final class Decrypt extends Ciphering {
        @Option(
                names = "--mode",
                paramLabel = "MODE",
                description = "ecb (the default), cbc, acos3-secure-messaging, plus, desfire or desfire-ev1.")
        private String modeWord = "ecb";

        @Override
        Call call() {
            Acos6.DecryptMode mode = choice(Acos6.DecryptMode.class, "mode", modeWord);
            Cipher cipher = cipher(cipherWord);
            WorkingKey key = key();
            return sam -> sam.decrypt(mode, cipher, key, data);
        }
    }

    @Command(name = "get-secret-code", description = "Print the secret code, encrypted under the session key.")
    static final class SecretCode extends SamStep {
        @Option(names = "--cipher", paramLabel = "CIPHER", description = "triple-des (the default) or des.")
        private String cipherWord = "triple-des";

        @Option(names = "--decrypt", description = "Apply the cipher in its decrypting direction.")
        private boolean decrypt;

        @Override
        Call call() {
            Cipher cipher = cipher(cipherWord);
            return sam -> decrypt ? sam.decryptSecretCode(cipher) : sam.encryptSecretCode(cipher);
        }
    }
}
