package org.ccid4j.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.ccid4j.CardRemovedException;
import org.ccid4j.NoCardException;
import org.ccid4j.NoReaderException;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderPermissionException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.reader.AmbiguousReaderException;
import picocli.CommandLine.ParameterException;

/** How a command ended. Scripts depend on the numbers. */
enum ExitCode {
    DONE(0),
    REFUSED(1),
    USAGE(2),
    NO_READER(3),
    NO_CARD(4),
    BUSY(5),
    PERMISSION_DENIED(6),
    TIMEOUT_OR_GONE(7);

    final int status;

    ExitCode(int status) {
        this.status = status;
    }

    static ExitCode of(Exception failure) {
        if (failure instanceof UncheckedIOException wrapper && wrapper.getCause() != null) {
            return of(wrapper.getCause());
        }
        if (failure instanceof ReaderException reader) {
            return ofReader(reader);
        }
        boolean badInput = failure instanceof ParameterException
                || failure instanceof IllegalArgumentException
                || failure instanceof IOException;
        return badInput ? USAGE : REFUSED;
    }

    private static ExitCode ofReader(ReaderException failure) {
        if (failure instanceof AmbiguousReaderException) {
            return USAGE;
        }
        if (failure instanceof NoReaderException) {
            return NO_READER;
        }
        if (failure instanceof NoCardException || failure instanceof CardRemovedException) {
            return NO_CARD;
        }
        if (failure instanceof ReaderBusyException) {
            return BUSY;
        }
        if (failure instanceof ReaderPermissionException) {
            return PERMISSION_DENIED;
        }
        if (failure instanceof ReaderTimeoutException || failure instanceof ReaderGoneException) {
            return TIMEOUT_OR_GONE;
        }
        return REFUSED;
    }
}
