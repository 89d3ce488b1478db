package org.ccid4j.tag;

import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ndef.NdefMessage;

/**
 * The NDEF message of a tag: NFC Forum Types 1 to 5, or a MIFARE Classic with an application directory. Each call asks
 * the tag afresh, with the keys or the password that the {@link Tag} has been given.
 */
public final class NdefTag {
    /** What can be done with the tag. */
    public enum State {
        /** It has no place for a message. It may be blank, or hold other data. */
        UNFORMATTED,
        WRITABLE,
        /** It says so itself, is locked, or takes writes only with a key or password that it has not been given. */
        READ_ONLY
    }

    /**
     * What a tag says of itself.
     *
     * @param state whether it is formatted and can be written
     * @param length the bytes in its message; 0 if it has none
     * @param capacity the bytes in the longest message that fits; 0 if it is unformatted
     */
    public record Status(State state, int length, int capacity) {}

    private static final String WRITING = "Writing the NDEF message";

    private final Tag tag;
    private final NdefMapping mapping;

    NdefTag(Tag tag) throws NotSupportedException {
        this.tag = tag;
        this.mapping = mappingOf(tag);
    }

    public Status status() throws ReaderException {
        return tag.channel.call(() -> {
            Optional<NdefStore> found = mapping.find();
            if (!found.isPresent()) {
                return new Status(State.UNFORMATTED, 0, 0);
            }
            NdefStore store = found.get();
            return new Status(takesWrites(store) ? State.WRITABLE : State.READ_ONLY, store.length(), store.capacity());
        });
    }

    /**
     * The message, which {@linkplain NdefMessage#isEmpty is empty} on an empty tag. An unformatted tag has none.
     *
     * @throws MalformedDataException if the tag holds a damaged message, which {@link #write} can replace
     */
    public Optional<NdefMessage> read() throws ReaderException {
        Optional<Bytes> encoded = readEncoded();
        try {
            return encoded.isPresent() ? Optional.of(NdefMessage.decode(encoded.get())) : Optional.empty();
        } catch (MalformedDataException e) {
            throw e.within(tag.toString());
        }
    }

    /** As {@link #read}, but the bytes as the tag holds them, whether they decode or not. */
    public Optional<Bytes> readEncoded() throws ReaderException {
        return tag.channel.call(() -> {
            Optional<NdefStore> found = mapping.findToRead();
            if (!found.isPresent()) {
                return Optional.empty();
            }
            NdefStore store = found.get();
            if (store.length() > store.capacity()) {
                throw new MalformedDataException(tag + " announces an NDEF message of " + store.length()
                        + " bytes, but only " + store.capacity() + " are within reach");
            }
            return Optional.of(store.read());
        });
    }

    /**
     * Replaces the message; {@link NdefMessage#EMPTY} empties the tag. A tag that leaves at any point holds the old
     * message, an empty one or the new one.
     *
     * @throws TagRefusedException before the first write, if the tag is unformatted, read-only or too small
     */
    public void write(NdefMessage message) throws ReaderException {
        Bytes encoded = message.encode();
        tag.channel.run(() -> {
            NdefStore store = mapping.find()
                    .orElseThrow(() -> tag.channel.refused(
                            WRITING, "this " + tag.name() + " is not formatted for NDEF. Nothing was written"));
            run(planWrite(store, encoded, WRITING));
        });
    }

    /**
     * What formatting would do that cannot be undone, such as "erases a message of 17 bytes". If there is nothing,
     * {@link #format} does the job. This call changes nothing, and fails if formatting would.
     */
    public List<String> formatWarnings() throws ReaderException {
        return tag.channel.call(this::planFormat).warnings();
    }

    /**
     * Makes the tag an empty NDEF tag if that loses nothing, as on a blank Type 5 tag.
     *
     * @throws TagRefusedException before the first write, if there are {@link #formatWarnings}
     */
    public void format() throws ReaderException {
        tag.channel.run(() -> {
            NdefMapping.Format format = planFormat();
            if (!format.warnings().isEmpty()) {
                throw tag.channel.refused(
                        NdefMapping.FORMATTING,
                        "it " + String.join(", and ", format.warnings()) + ", which only formatIrreversibly may do");
            }
            run(format.steps());
        });
    }

    /**
     * Makes a Type 2, Type 5 or MIFARE Classic tag an empty NDEF tag, whatever it holds. That sets a Type 2 tag's
     * one-time bits, and a Classic's key A and access conditions in every sector. If it is cut short it can be repeated.
     * A tag of any type that is formatted already is only emptied.
     *
     * @throws TagRefusedException before the first write, if a key is missing or the tag is locked
     */
    public void formatIrreversibly() throws ReaderException {
        tag.channel.run(() -> run(planFormat().steps()));
    }

    private NdefMapping.Format planFormat() throws ReaderException {
        Optional<NdefStore> found = mapping.findToFormat();
        if (!found.isPresent()) {
            return mapping.planFormat();
        }
        int length = found.get().length();
        return new NdefMapping.Format(
                planWrite(found.get(), Bytes.EMPTY, NdefMapping.FORMATTING),
                length == 0 ? List.of() : List.of("erases a message of " + length + " bytes"));
    }

    private List<NdefStore.Step> planWrite(NdefStore store, Bytes message, String action) throws ReaderException {
        if (!store.writable()) {
            throw tag.channel.refused(action, "this " + tag.name() + " is read-only. Nothing was written");
        }
        if (message.length() > store.capacity()) {
            throw tag.channel.refused(
                    action,
                    "it takes " + message.length() + " bytes, but this " + tag.name() + " holds " + store.capacity()
                            + ". Nothing was written");
        }
        return store.planWrite(message);
    }

    private static boolean takesWrites(NdefStore store) throws ReaderException {
        try {
            store.checkUnlocked();
            return store.writable();
        } catch (TagRefusedException e) {
            return false;
        }
    }

    private static void run(List<NdefStore.Step> steps) throws ReaderException {
        for (NdefStore.Step step : steps) {
            step.run();
        }
    }

    private static NdefMapping mappingOf(Tag tag) throws NotSupportedException {
        if (tag instanceof TopazTag topaz) {
            return new NdefType1(topaz);
        }
        if (tag instanceof UltralightTag ultralight) {
            return new NdefType2(ultralight);
        }
        if (tag instanceof FelicaTag felica) {
            return new NdefType3(felica);
        }
        if (tag instanceof IsoDepTag isoDep) {
            return new NdefType4(isoDep);
        }
        if (tag instanceof Iso15693Tag vicinity) {
            return new NdefType5(vicinity);
        }
        if (tag instanceof ClassicTag classic) {
            return new NdefClassic(classic);
        }
        throw new NotSupportedException(
                "NDEF is for NFC Forum Types 1 to 5 and MIFARE Classic, not for this " + tag.name());
    }
}
