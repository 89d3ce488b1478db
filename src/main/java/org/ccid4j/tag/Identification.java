package org.ccid4j.tag;

import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.iso7816.Atr;
import org.ccid4j.iso7816.ResponseApdu;
import org.ccid4j.iso7816.StorageCard;

/** Tells the type of a tag from the ATR, and asks the tag where the ATR leaves it open. */
final class Identification {
    /** The SS bytes of PC/SC part 3. */
    private static final int FIRST_ISO_15693_STANDARD = 0x09;

    private static final int LAST_ISO_15693_STANDARD = 0x0C;
    private static final int FELICA_STANDARD = 0x11;

    /** ACS names a tag that it does not know by FF and the SAK. */
    private static final int BY_SAK = 0xFF00;

    private static final Bytes DESFIRE_HISTORICAL_BYTES = Bytes.of(0x80);

    /** The category byte and the tag of an application identifier, as in the ATRs for Innovatron and CTS. */
    private static final Bytes APPLICATION_ID = Bytes.of(0x80, 0x4F);

    private static final int PROPRIETARY_ID = 0xF0;

    private Identification() {}

    static Tag run(TagChannel channel) throws ReaderException {
        return channel.call(() -> {
            Atr atr = channel.link().card().atr();
            Optional<StorageCard> storage = atr.storageCard();
            return storage.isPresent() ? storageTag(channel, atr, storage.get()) : processorCard(channel, atr);
        });
    }

    private static Tag storageTag(TagChannel channel, Atr atr, StorageCard card) throws ReaderException {
        int name = card.nameCode();
        return switch (name) {
            case 0x0026, BY_SAK | 0x09 -> new ClassicTag(channel, atr, TagType.CLASSIC_MINI, 20);
            case 0x0001, BY_SAK | 0x08, BY_SAK | 0x28, BY_SAK | 0x88 ->
                new ClassicTag(channel, atr, TagType.CLASSIC_1K, 64);
            case 0x0002, BY_SAK | 0x18, BY_SAK | 0x38, BY_SAK | 0x98, BY_SAK | 0xB8 ->
                new ClassicTag(channel, atr, TagType.CLASSIC_4K, 256);
            case 0x0036 -> new ClassicTag(channel, atr, TagType.PLUS_2K_SL1, 128);
            case 0x0037 -> new ClassicTag(channel, atr, TagType.PLUS_4K_SL1, 256);
            case 0x0038, BY_SAK | 0x10 -> new ClassicTag(channel, atr, TagType.PLUS_2K_SL2, 128);
            case 0x0039, BY_SAK | 0x11 -> new ClassicTag(channel, atr, TagType.PLUS_4K_SL2, 256);
            case 0x0003, 0x0027, 0x003A, 0x003D, BY_SAK ->
                new UltralightTag(channel, atr, UltralightProbe.run(channel, name == 0x003A));
            case 0x003B, 0xF011, 0xF012 -> new FelicaTag(channel, atr);
            case 0x002F, 0x0030, 0xF004 -> TopazTag.probe(channel, atr);
            case 0x0007 -> PlainBlockTag.srix(channel, atr);
            case 0x0017, 0x0018, 0x001B, 0x001C, 0x001F, 0x0020 -> PlainBlockTag.picoPass(channel, atr, 32);
            case 0x0019, 0x001A, 0x001D, 0x001E -> PlainBlockTag.picoPass(channel, atr, 256);
            case 0x000E, 0x0012, 0x0013, 0x0014, 0x0021, 0x0035 -> Iso15693Tag.probe(channel, atr);
            default -> byStandard(channel, atr, card.standard());
        };
    }

    private static Tag byStandard(TagChannel channel, Atr atr, int standard) throws ReaderException {
        if (standard >= FIRST_ISO_15693_STANDARD && standard <= LAST_ISO_15693_STANDARD) {
            return Iso15693Tag.probe(channel, atr);
        }
        return standard == FELICA_STANDARD ? new FelicaTag(channel, atr) : new Tag(channel, atr, TagType.OTHER);
    }

    /** Only a card with a DESFire's ATS is sent a command, to see whether it is one. */
    private static Tag processorCard(TagChannel channel, Atr atr) throws ReaderException {
        Bytes historical = atr.historicalBytes();
        if (historical.startsWith(APPLICATION_ID) && historical.length() > 3 && historical.get(3) == PROPRIETARY_ID) {
            return new Tag(channel, atr, TagType.OTHER);
        }
        Optional<Bytes> answer = askForAts(channel);
        // By PC/SC that gives the historical bytes; ACS readers give the whole ATS, and the ACR122U has it in its ATR.
        Bytes told = answer.filter(data -> !data.isEmpty()).orElse(historical);
        Bytes ats = isAts(told) ? told : Bytes.EMPTY;
        if (historical.equals(DESFIRE_HISTORICAL_BYTES)
                || (!ats.isEmpty() && historicalBytes(ats).equals(DESFIRE_HISTORICAL_BYTES))) {
            DesfireTag desfire = new DesfireTag(channel, atr, ats);
            try {
                desfire.version();
                return desfire;
            } catch (TagRefusedException | MalformedDataException | CommandFailedException e) {
                return new IsoDepTag(channel, atr, TagType.ISO_14443_4A, ats);
            }
        }
        return answer.isPresent()
                ? new IsoDepTag(channel, atr, TagType.ISO_14443_4A, ats)
                : new IsoDepTag(channel, atr, TagType.ISO_14443_4B, Bytes.EMPTY);
    }

    private static Optional<Bytes> askForAts(TagChannel channel) throws ReaderException {
        try {
            return Optional.of(channel.ask(StorageApdus.GET_ATS))
                    .filter(ResponseApdu::isSuccess)
                    .map(ResponseApdu::data);
        } catch (CommandFailedException refused) {
            return Optional.empty();
        }
    }

    private static boolean isAts(Bytes bytes) {
        return !bytes.isEmpty() && bytes.get(0) == bytes.length();
    }

    /** They follow TL, T0 and the interface bytes that T0 announces (ISO 14443-4, section 5.2). */
    private static Bytes historicalBytes(Bytes ats) {
        int start = ats.length() < 2 ? 1 : 2 + Integer.bitCount(ats.get(1) & 0x70);
        return ats.slice(Math.min(start, ats.length()));
    }
}
