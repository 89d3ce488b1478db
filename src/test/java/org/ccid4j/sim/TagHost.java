package org.ccid4j.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.regex.Pattern;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;

/** Plays a transcript to the contactless slot of a simulated reader. */
final class TagHost {
    final RawHost raw;
    final SimulatedCard card;
    final String atr;

    TagHost(String spec) throws ReaderException {
        this(SimulatedReader.of(spec));
    }

    TagHost(SimulatedReader reader) throws ReaderException {
        raw = new RawHost(reader);
        card = reader.card().orElseThrow();
        atr = raw.powerOn(0);
    }

    TagHost preset(int block, String data) {
        card.setBlocks(block, Bytes.hex(data));
        return this;
    }

    /**
     * Each line is "reset" or "COMMAND > REPLY". {@code AB*3} repeats a byte; in a reply, {@code ??} is any byte and
     * {@code ..} any run. A command "chip X" is direct transmit, and "raw X" a transparent exchange with a long timer.
     */
    TagHost play(String transcript) throws ReaderException {
        for (String line : transcript.strip().split("\n")) {
            if (line.strip().equals("reset")) {
                assertEquals(atr, raw.powerOn(0));
                continue;
            }
            String[] sides = line.split(">", -1);
            String expected = expand(sides[1]).replace("..", ".*").replace("??", "..");
            String reply = send(sides[0].strip());
            assertTrue(reply.replace(" ", "").matches(expected), line.strip() + ", but got " + reply);
        }
        return this;
    }

    String send(String command) throws ReaderException {
        if (command.startsWith("chip ")) {
            return raw.transmit("FF000000" + counted(command.substring(5)));
        }
        if (command.startsWith("raw ")) {
            return raw.transmit("FFC20001" + counted("5F4604A0860100 95" + counted(command.substring(4))));
        }
        return raw.transmit(expand(command));
    }

    private static String counted(String hex) {
        Bytes bytes = Bytes.hex(expand(hex));
        return Bytes.of(bytes.length()).concat(bytes).toString();
    }

    private static String expand(String hex) {
        return Pattern.compile("(\\S\\S)\\*(\\d+)")
                .matcher(hex)
                .replaceAll(match -> match.group(1).repeat(Integer.parseInt(match.group(2))))
                .replace(" ", "");
    }
}
