package org.ccid4j.tag;

import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.Atr;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.ResponseApdu;

/** An ISO 14443-4 card of type A or B, which takes APDUs. */
public class IsoDepTag extends Tag {
    private final Bytes ats;

    IsoDepTag(TagChannel channel, Atr atr, TagType type, Bytes ats) {
        super(channel, atr, type);
        this.ats = ats;
    }

    /** The answer to select, from its length byte on. Type B has none, and some readers do not tell it. */
    public final Optional<Bytes> ats() {
        return ats.isEmpty() ? Optional.empty() : Optional.of(ats);
    }

    /** Sends an APDU, follows 61xx and 6Cxx, and returns the response with whatever status word it has. */
    public final ResponseApdu transmit(CommandApdu command) throws ReaderException {
        return channel.call(() -> {
            prepareForApdus();
            return channel.link().card().transmit(command);
        });
    }

    /** This card as a DESFire, for one whose owner has changed the ATS by which it is otherwise known. */
    public final DesfireTag asDesfire() {
        return this instanceof DesfireTag desfire ? desfire : new DesfireTag(channel, atr(), ats);
    }

    void prepareForApdus() throws ReaderException {}
}
