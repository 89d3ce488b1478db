package org.ccid4j.sim.internal.tag;

import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.ccid4j.Bytes;

/** Two-key triple DES in CBC mode, with which the Ultralight C and the DESFire authenticate. */
final class TripleDes {
    static final int BLOCK = 8;
    static final int KEY_LENGTH = 16;

    private TripleDes() {}

    static Bytes encrypt(Bytes key, Bytes iv, Bytes data) {
        return run(Cipher.ENCRYPT_MODE, key, iv, data);
    }

    static Bytes decrypt(Bytes key, Bytes iv, Bytes data) {
        return run(Cipher.DECRYPT_MODE, key, iv, data);
    }

    static Bytes challenge() {
        byte[] random = new byte[BLOCK];
        new SecureRandom().nextBytes(random);
        return Bytes.of(random);
    }

    /** Each side proves the key by rotating the other's challenge by one byte. */
    static Bytes rotated(Bytes challenge) {
        return challenge.slice(1).concat(challenge.slice(0, 1));
    }

    /** DES ignores the lowest bit of each byte of a key. */
    static boolean isSameKey(Bytes key, Bytes other) {
        boolean same = key.length() == other.length();
        for (int i = 0; same && i < key.length(); i++) {
            same = (key.get(i) | 1) == (other.get(i) | 1);
        }
        return same;
    }

    private static Bytes run(int mode, Bytes key, Bytes iv, Bytes data) {
        try {
            Cipher cipher = Cipher.getInstance("DESede/CBC/NoPadding");
            byte[] threeKeys = key.concat(key.slice(0, BLOCK)).toArray();
            cipher.init(mode, new SecretKeySpec(threeKeys, "DESede"), new IvParameterSpec(iv.toArray()));
            return Bytes.of(cipher.doFinal(data.toArray()));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this Java runtime has no triple DES", e);
        }
    }
}
