package org.ccid4j.tag;

import java.time.Duration;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.Atr;
import org.ccid4j.reader.Card;
import org.ccid4j.tag.internal.TagFactory;
import org.ccid4j.tag.internal.TagLink;

/**
 * A contactless tag, for one tap. Its class says what it can do: {@link ClassicTag}, {@link UltralightTag},
 * {@link IsoDepTag}, {@link DesfireTag}, {@link FelicaTag}, {@link TopazTag}, {@link Iso15693Tag} or just
 * {@link BlockTag}.
 *
 * <p>Each call holds the reader from its first command to its last, so threads may share a tag. A call fails with
 * {@link TagRefusedException} if the tag refuses, with {@link NotSupportedException} if the reader or the chip cannot do
 * it, and with {@link CardRemovedException} once the tag has left. A command that changes a tag is never sent twice.
 */
public class Tag {
    static {
        TagFactory.install(new TagFactory() {
            @Override
            protected Tag create(TagLink link) throws ReaderException {
                return Identification.run(new TagChannel(link));
            }
        });
    }

    final TagChannel channel;
    private final TagType type;
    private final Atr atr;

    Tag(TagChannel channel, Atr atr, TagType type) {
        this.channel = channel;
        this.atr = atr;
        this.type = type;
    }

    public final TagType type() {
        return type;
    }

    /** The product's name. It says more than {@link #type()} where the ATR does, as in "ICODE SLIX". */
    public final String name() {
        return switch (type) {
            case ISO_15693, SRIX, PICOPASS, OTHER -> atr.cardName().orElse(type.label());
            default -> type.label();
        };
    }

    /** The UID, PUPI or IDm, in the order in which the tag sends it. */
    public final Bytes uid() {
        return channel.link().uid();
    }

    /** The ATR that the reader made up for this tag. */
    public final Atr atr() {
        return atr;
    }

    /**
     * What the tag said as it was activated, in the order of transmission: ATQA, UID and SAK for type A, the ATQB for
     * type B. Empty if the reader does not tell. Asking may end an authentication, which is then repeated when needed.
     */
    public final Optional<Bytes> activationData() throws ReaderException {
        boolean iso14443 = this instanceof ClassicTag || this instanceof UltralightTag || this instanceof IsoDepTag;
        return channel.call(() -> {
            forgetAuthentication();
            return channel.link().activationData(iso14443);
        });
    }

    /**
     * The tag's NDEF message, to read, write or format. This call sends nothing.
     *
     * @throws NotSupportedException for a type of tag that has no NDEF, such as an SRIX
     */
    public final NdefTag ndef() throws NotSupportedException {
        return new NdefTag(this);
    }

    /** The card, for APDUs of your own. Ask for it each time: waking a tag after a refusal may replace it. */
    public final Card card() throws ReaderException {
        return channel.call(channel.link()::card);
    }

    /** Waits until this tag has left, and returns false if it is still there after {@code timeout}. */
    public final boolean awaitRemoval(Duration timeout) throws ReaderException {
        return channel.link().awaitRemoval(timeout);
    }

    /** Such as "NTAG215 04A1B2C3D4E580". */
    @Override
    public final String toString() {
        return name() + " " + uid();
    }

    void forgetAuthentication() {}
}
