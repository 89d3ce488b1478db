package org.ccid4j.cli;

import java.io.IOException;

/** A command or subcommand that does something. One that only groups others does not implement this. */
interface Action {
    /** What it throws becomes a message and an {@link ExitCode}; bad input is an IllegalArgumentException. */
    void run(Context context) throws IOException, InterruptedException;
}
