package org.ccid4j.smartcardio;

import java.util.List;
import java.util.Map;
import javax.smartcardio.CardException;
import javax.smartcardio.CardNotPresentException;
import org.ccid4j.CardRemovedException;
import org.ccid4j.CardResetException;
import org.ccid4j.NativeLibraryException;
import org.ccid4j.NoCardException;
import org.ccid4j.NoReaderException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.ReaderPermissionException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.ccid.CommandFailedException;
import org.jspecify.annotations.Nullable;

/** PC/SC's names for what can go wrong. Programs look for them in an exception's message, and in that of its cause. */
enum ScardError {
    SCARD_E_CANCELLED,
    SCARD_E_NO_ACCESS,
    SCARD_E_NO_SERVICE,
    SCARD_E_NO_SMARTCARD,
    SCARD_E_NOT_TRANSACTED,
    SCARD_E_PROTO_MISMATCH,
    SCARD_E_READER_UNAVAILABLE,
    SCARD_E_SHARING_VIOLATION,
    SCARD_E_TIMEOUT,
    SCARD_E_UNKNOWN_READER,
    SCARD_E_UNSUPPORTED_FEATURE,
    SCARD_W_REMOVED_CARD,
    SCARD_W_RESET_CARD,
    SCARD_W_UNRESPONSIVE_CARD;

    /** Subtypes come before their parents. */
    private static final List<Map.Entry<Class<? extends ReaderException>, ScardError>> BY_TYPE = List.of(
            Map.entry(CardRemovedException.class, SCARD_W_REMOVED_CARD),
            Map.entry(CardResetException.class, SCARD_W_RESET_CARD),
            Map.entry(NoCardException.class, SCARD_E_NO_SMARTCARD),
            Map.entry(NoReaderException.class, SCARD_E_UNKNOWN_READER),
            Map.entry(ReaderGoneException.class, SCARD_E_READER_UNAVAILABLE),
            Map.entry(ReaderClosedException.class, SCARD_E_READER_UNAVAILABLE),
            Map.entry(ReaderBusyException.class, SCARD_E_SHARING_VIOLATION),
            Map.entry(ReaderPermissionException.class, SCARD_E_NO_ACCESS),
            Map.entry(ReaderTimeoutException.class, SCARD_E_TIMEOUT),
            Map.entry(ReaderInterruptedException.class, SCARD_E_CANCELLED),
            Map.entry(NativeLibraryException.class, SCARD_E_NO_SERVICE),
            Map.entry(NotSupportedException.class, SCARD_E_UNSUPPORTED_FEATURE));

    /** The cause of every failure, with nothing but the name as its message, as SunPCSC's is. */
    private static final class ScardException extends Exception {
        private static final long serialVersionUID = 1L;

        ScardException(ScardError error, @Nullable ReaderException cause) {
            super(error.name(), cause);
        }
    }

    static ScardError of(ReaderException failure) {
        for (Map.Entry<Class<? extends ReaderException>, ScardError> entry : BY_TYPE) {
            if (entry.getKey().isInstance(failure)) {
                return entry.getValue();
            }
        }
        return SCARD_E_NOT_TRANSACTED;
    }

    /** A back end that does not work is what a missing pcscd is. */
    static ScardError ofListing(ReaderException failure) {
        ScardError error = of(failure);
        return error == SCARD_E_NOT_TRANSACTED || error == SCARD_E_UNKNOWN_READER ? SCARD_E_NO_SERVICE : error;
    }

    static CardException connectFailure(ReaderException failure) {
        ScardError error = of(failure);
        if (failure instanceof NoCardException) {
            return new CardNotPresentException(
                    "No card present: " + error + ": " + failure.getMessage(), new ScardException(error, failure));
        }
        if (failure instanceof NotSupportedException) {
            error = SCARD_E_PROTO_MISMATCH;
        } else if (failure instanceof CommandFailedException) {
            error = SCARD_W_UNRESPONSIVE_CARD;
        }
        return error.exception("connect()", failure);
    }

    CardException exception(String call, ReaderException cause) {
        return new CardException(message(call, cause.getMessage()), new ScardException(this, cause));
    }

    CardException exception(String call, String reason) {
        return new CardException(message(call, reason), new ScardException(this, null));
    }

    private String message(String call, @Nullable String reason) {
        return call + " failed: " + this + ": " + reason;
    }
}
