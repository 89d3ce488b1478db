package org.ccid4j.acs;

import java.util.Locale;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.ReaderInfo;

/** Picks a reader's class. The same bytes mean different things on different models, so it goes by the USB ID. */
final class Models {
    private static final int ACS = 0x072F;

    /** The ACR122U with firmware 1.x, but also the ACR38U and other contact readers. */
    private static final int SHARED_PRODUCT_ID = 0x90CC;

    private Models() {}

    /** Opens {@code info}, unless its USB ID rules out that it is a {@code wanted}. */
    static <T extends NfcReader> T open(ReaderInfo info, Class<T> wanted) throws ReaderException {
        if (!wanted.isAssignableFrom(likelyClass(info))) {
            throw mismatch(info, wanted);
        }
        Reader reader = info.open();
        try {
            return of(reader, wanted);
        } catch (ReaderException | RuntimeException e) {
            reader.close();
            throw e;
        }
    }

    static <T extends NfcReader> T of(Reader reader, Class<T> wanted) throws ReaderException {
        if (wanted.isAssignableFrom(likelyClass(reader.info()))) {
            NfcReader found = recognise(reader);
            if (wanted.isInstance(found)) {
                return wanted.cast(found);
            }
        }
        throw mismatch(reader.info(), wanted);
    }

    static NfcReader recognise(Reader reader) throws ReaderException {
        if (hasSharedId(reader.info())) {
            return Acr122u.ifFirstGeneration(reader).map(NfcReader.class::cast).orElseGet(() -> new NfcReader(reader));
        }
        return switch (reader.info().model().orElse("")) {
            case "ACR122U" -> new Acr122u(reader);
            case "ACR1222L" -> new Acr1222l(reader);
            case "ACR1552U" -> new Acr1552u(reader);
            default -> new NfcReader(reader);
        };
    }

    private static Class<? extends NfcReader> likelyClass(ReaderInfo info) {
        return switch (hasSharedId(info) ? "ACR122U" : info.model().orElse("")) {
            case "ACR122U" -> Acr122u.class;
            case "ACR1222L" -> Acr1222l.class;
            case "ACR1552U" -> Acr1552u.class;
            default -> NfcReader.class;
        };
    }

    private static boolean hasSharedId(ReaderInfo info) {
        return info.usb().vendorId() == ACS && info.usb().productId() == SHARED_PRODUCT_ID;
    }

    private static NotSupportedException mismatch(ReaderInfo info, Class<?> wanted) {
        String models = wanted == AcsReader.class
                ? "ACR122U, ACR1222L or ACR1552U"
                : wanted.getSimpleName().toUpperCase(Locale.ROOT);
        return new NotSupportedException("This needs an " + models + ", which " + info + " is not");
    }
}
