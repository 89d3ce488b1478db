package org.ccid4j.tag;

import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Optional;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.tag.internal.TagLink.Ability;

/** The Ultralight C's mutual 3DES authentication (MF0ICU2 data sheet, section 7.5.5). */
final class UltralightCipher {
    static final int KEY_LENGTH = 16;

    private static final int BLOCK = 8;
    private static final Bytes START = Bytes.of(0x1A, 0x00);
    private static final int MORE = 0xAF;
    private static final int READER_KEY_TYPE = 0x80;

    private UltralightCipher() {}

    static boolean isSpokenOn(TagChannel channel) throws ReaderException {
        Optional<Bytes> challenge = channel.typeA(START, 1 + BLOCK);
        if (challenge.isPresent()) {
            channel.reselect();
        }
        return challenge.filter(answer -> answer.get(0) == MORE).isPresent();
    }

    /** Leaves it to the reader where that can, and otherwise works out the answers here. */
    static boolean authenticate(TagChannel channel, Bytes key) throws ReaderException {
        if (channel.has(Ability.LONG_KEYS)) {
            channel.demand(StorageApdus.loadKey(0, key), "Loading a key into the reader", "");
            return channel.send(StorageApdus.authenticate(0, READER_KEY_TYPE, 0))
                    .isSuccess();
        }
        channel.require(Ability.TYPE_A_FRAMES, "Authenticating an Ultralight C");
        Optional<Bytes> challenge = channel.typeA(START, 1 + BLOCK).map(answer -> answer.slice(1));
        if (!challenge.isPresent()) {
            return false;
        }
        byte[] random = new byte[BLOCK];
        new SecureRandom().nextBytes(random);
        Bytes ours = Bytes.of(random);
        Bytes token = token(key, ours, challenge.get());
        return channel.typeA(Bytes.of(MORE).concat(token), 1 + BLOCK)
                .map(answer -> answer.slice(1))
                .equals(Optional.of(proof(key, ours, token)));
    }

    /** Our random number, and the tag's turned by a byte, encrypted. */
    static Bytes token(Bytes key, Bytes ours, Bytes challenge) throws NotSupportedException {
        Bytes theirs = crypt(Cipher.DECRYPT_MODE, key, Bytes.of(new byte[BLOCK]), challenge);
        return crypt(Cipher.ENCRYPT_MODE, key, challenge, ours.concat(rotate(theirs)));
    }

    /** What a tag that has the key answers to the token. */
    static Bytes proof(Bytes key, Bytes ours, Bytes token) throws NotSupportedException {
        return crypt(Cipher.ENCRYPT_MODE, key, token.slice(BLOCK), rotate(ours));
    }

    /** The key as pages 44 to 47 hold it: each half backwards. */
    static Bytes asPages(Bytes key) {
        byte[] pages = new byte[KEY_LENGTH];
        for (int i = 0; i < KEY_LENGTH; i++) {
            pages[i] = (byte) key.get(i ^ (BLOCK - 1));
        }
        return Bytes.of(pages);
    }

    private static Bytes rotate(Bytes block) {
        return block.slice(1).concat(block.slice(0, 1));
    }

    private static Bytes crypt(int mode, Bytes key, Bytes iv, Bytes data) throws NotSupportedException {
        try {
            Cipher cipher = Cipher.getInstance("DESede/CBC/NoPadding");
            SecretKeySpec threeKeys =
                    new SecretKeySpec(key.concat(key.slice(0, BLOCK)).toArray(), "DESede");
            cipher.init(mode, threeKeys, new IvParameterSpec(iv.toArray()));
            return Bytes.of(cipher.doFinal(data.toArray()));
        } catch (GeneralSecurityException e) {
            throw new NotSupportedException("An Ultralight C needs 3DES, which this Java runtime lacks", e);
        }
    }
}
