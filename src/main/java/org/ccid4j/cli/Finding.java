package org.ccid4j.cli;

import java.io.IOException;
import java.util.Optional;

/**
 * One result of {@code doctor}.
 *
 * @param check what was looked at, as a word for programs
 * @param portPath the device that it concerns, if any
 * @param message what was found and, for a problem, the cure
 * @param exitCode what a command that ran into it would end with
 */
record Finding(Status status, String check, Optional<String> portPath, String message, ExitCode exitCode) {
    enum Status {
        OK,
        NOTE,
        PROBLEM
    }

    static Finding ok(String check, String message) {
        return new Finding(Status.OK, check, Optional.empty(), message, ExitCode.DONE);
    }

    static Finding note(String check, String message) {
        return new Finding(Status.NOTE, check, Optional.empty(), message, ExitCode.DONE);
    }

    static Finding problem(String check, IOException cause) {
        return new Finding(Status.PROBLEM, check, Optional.empty(), Errors.describe(cause), ExitCode.of(cause));
    }

    Finding at(String port) {
        return new Finding(status, check, Optional.of(port), message, exitCode);
    }
}
