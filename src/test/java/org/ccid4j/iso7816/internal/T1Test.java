package org.ccid4j.iso7816.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.iso7816.Atr;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Dialogues written from the rules of ISO 7816-3, section 11.6. A block is given as its PCB and its field. */
class T1Test {
    /** IFSC 4. */
    private static final LinkTerms TERMS = new LinkTerms(Atr.lenient(Bytes.hex("3B 80 81 11 04 14")));

    private static final String SHORT = "00700001";
    private static final String LONG = "00D60000 03AABBCC";
    private static final String FOUR_BAD_ANSWERS = "corrupt; 81 > corrupt; 81 > corrupt; 81 > corrupt";

    private T1 host = new T1("The card", TERMS, 32, 254);

    @Test
    void checksums_matchTheKnownValues() {
        assertEquals(Bytes.hex("6F91"), Checksum.CRC.of(Bytes.of("123456789".getBytes(StandardCharsets.US_ASCII))));
        assertEquals(Bytes.hex("00C101FE3E"), new Block(Block.IFS, Bytes.of(0xFE)).encode(Checksum.LRC));
    }

    @Test
    void sequenceNumbers_lastFromOneCommandToTheNext() throws Exception {
        succeeds(SHORT, "00 00700001 > 00 9000");
        succeeds(SHORT, "40 00700001 > 40 9000");
        succeeds(SHORT, "00 00700001 > 00 9000");
    }

    @Test
    void chains_goBothWays() throws Exception {
        succeeds(LONG, "20 00D60000 > 90; 40 03AABBCC > 20 90; 90 > 60 00; 80 > 00");
    }

    @Test
    void ifsd_isAnnouncedOnce() throws Exception {
        host = new T1("The card", TERMS, 254, 254);
        succeeds(SHORT, "C1 FE > corrupt; C1 FE > E1 FE; 00 00700001 > 00 9000");
        succeeds(SHORT, "40 00700001 > 40 9000");
    }

    @Test
    void cardThatIgnoresIfsd_stillWorks() throws Exception {
        host = new T1("The card", TERMS, 254, 254);
        succeeds(SHORT, "C1 FE > 82; C1 FE > 82; C1 FE > 82; 00 00700001 > 00 9000");
    }

    @Test
    void newIfsc_appliesFromTheNextBlock() throws Exception {
        succeeds(LONG, "20 00D60000 > C1 03; E1 03 > 90; 60 03AABB > 80; 00 CC > 00 9000");
    }

    @Test
    void waitRequest_stretchesOnlyTheNextAnswer() throws Exception {
        succeeds(SHORT, "00 00700001 > C3 05; E3 05 x5 > C3 02; E3 02 x2 > 20 90; 90 > 40 00");
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            corrupt, 81
            mute,    82
            cut,     82
            nad,     82
            40 9000, 82
            90,      82
            80 00,   82
            A0,      82
            C1 00,   82
            C1 FF,   82
            C3,      82
            C0,      82
            E1 FE,   82
            C7,      82
            """)
    void badAnswer_isAskedForAgain(String answer, String request) throws Exception {
        succeeds(SHORT, "00 00700001 > " + answer + "; " + request + " > 00 9000");
    }

    @Test
    void blockThatTheCardMissed_isSentAgain() throws Exception {
        succeeds(SHORT, "00 00700001 > corrupt; 81 > 81; 00 00700001 > 00 9000");
        succeeds(SHORT, "40 00700001 > 60 90; 80 > 81; 80 > 00 00");
    }

    @Test
    void blockThatTheCardRepeats_isNotAppendedTwice() throws Exception {
        succeeds(SHORT, "00 00700001 > 20 90; 90 > 20 90; 92 > 40 00");
    }

    @Test
    void resynchronisationBeforeTheLastBlock_startsTheCommandAgain() throws Exception {
        host = new T1("The card", TERMS, 254, 254);
        succeeds(
                LONG,
                "C1 FE > E1 FE; 20 00D60000 > C1 02; E1 02 > " + FOUR_BAD_ANSWERS
                        + "; C0 > mute; C0 > E0; C1 FE > E1 FE; 20 00D60000 > 90; 40 03AABBCC > 00 9000");
    }

    @Test
    void resynchronisationAfterTheLastBlock_neverRepeatsTheCommand() throws Exception {
        succeeds(SHORT, "00 00700001 > 00 9000");
        fails(
                ReaderException.class,
                "wrong LRC after 3 retries of T=1. Whether the command ran is unknown",
                SHORT,
                "40 00700001 > " + FOUR_BAD_ANSWERS.replace("81", "91") + "; C0 > E0");
        succeeds(SHORT, "00 00700001 > 00 9000");
    }

    @Test
    void commandThatNeverGetsThrough_isGivenUp() {
        fails(ReaderException.class, "did not run", LONG, ("20 00D60000 > 81;".repeat(4) + "C0 > E0;").repeat(3));
    }

    @Test
    void cardThatIgnoresResynchronisation_needsAReset() {
        fails(LinkLostException.class, "unknown", SHORT, "00 00700001 > " + FOUR_BAD_ANSWERS + "; C0 > mute".repeat(3));
    }

    @Test
    void abort_endsTheCommand() throws Exception {
        fails(
                ReaderException.class,
                "aborted the T=1 chain. The command did not run",
                LONG,
                "20 00D60000 > C2; E2 > 80");
        succeeds(SHORT, "C0 > E0; 00 00700001 > 00 9000");
    }

    @Test
    void timeout_isFollowedByAResynchronisation() throws Exception {
        fails(ReaderTimeoutException.class, "late", SHORT, "00 00700001 > timeout");
        succeeds(SHORT, "C0 > E0; 00 00700001 > 00 9000");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 254})
    void endlessResponse_isCutOff(int fieldLength) {
        AtomicInteger blocks = new AtomicInteger();
        T1.Line line =
                (block, wait) -> frame((blocks.getAndIncrement() % 2 == 0 ? "20" : "60") + "00".repeat(fieldLength));

        assertThrows(MalformedDataException.class, () -> host.transmit(Bytes.hex(SHORT), line));
        assertEquals(fieldLength == 0 ? 9 : 259, blocks.get());
    }

    @Property(seed = "11", tries = 1000)
    void anyBytes_areABlockOrABadBlock(@ForAll @Size(max = 6) byte[] body, @ForAll boolean framed) {
        Bytes bytes = framed && body.length > 0 ? frame(Bytes.of(body).toString()) : Bytes.of(body);
        try {
            assertTrue(bytes.startsWith(Block.decode(bytes, Checksum.LRC).encode(Checksum.LRC)));
        } catch (BadBlockException e) {
            assertTrue(!framed || !e.isCorrupted());
        }
    }

    @Property(seed = "13", tries = 1000)
    void whateverTheCardSays_noCommandIsCompletedOnBothSidesOfAResynchronisation(@ForAll long seed) {
        List<String> answers = List.of(
                "00 9000", "40 9000", "20 01", "60 01", "80", "90", "81", "92", "C1 02", "C2", "C3 01", "E0", "E0",
                "E0");
        Random random = new Random(seed);
        StringBuilder story = new StringBuilder();
        try {
            new T1("The card", TERMS, 32, 254).transmit(Bytes.hex(LONG), (block, wait) -> {
                story.append(block.get(1) == 0xC0 ? 'R' : (block.get(1) & 0xA0) == 0 ? 'L' : '.');
                assertTrue(story.length() < 1000);
                return frame(answers.get(random.nextInt(answers.size())));
            });
            assertTrue(story.indexOf("L") >= 0, story::toString);
        } catch (ReaderException e) {
            assertEquals(story.indexOf("L") < 0, e.getMessage().contains("did not run"), story::toString);
        }
        assertTrue(!story.toString().matches(".*L.*R.*L.*"), story::toString);
    }

    private void succeeds(String command, String dialogue) throws ReaderException {
        Deque<String> steps = new ArrayDeque<>(List.of(dialogue.split(";")));
        assertEquals(Bytes.hex("9000"), host.transmit(Bytes.hex(command), playing(steps)));
        assertEquals(List.of(), List.copyOf(steps));
    }

    private void fails(Class<? extends ReaderException> type, String message, String command, String dialogue) {
        Deque<String> steps = new ArrayDeque<>(List.of(dialogue.split(";")));
        ReaderException e =
                assertThrows(ReaderException.class, () -> host.transmit(Bytes.hex(command), playing(steps)));
        assertEquals(type, e.getClass());
        assertTrue(e.getMessage().contains(message), e.getMessage());
        assertEquals(List.of(), List.copyOf(steps));
    }

    /** A step is the host's block, its waiting multiplier after an x, then "&gt;" and the card's answer. */
    private static T1.Line playing(Deque<String> steps) {
        return (block, waitMultiplier) -> {
            String[] step = steps.remove().split(">");
            String[] expected = (step[0] + "x0").split("x");
            assertEquals(frame(expected[0]), block, step[0]);
            assertEquals(Integer.parseInt(expected[1].strip()), waitMultiplier);
            return switch (step[1].strip()) {
                case "corrupt" -> Bytes.hex("00 00 02 9000 93");
                case "cut" -> Bytes.hex("00 00 02 90");
                case "nad" -> Bytes.hex("12 00 02 9000 80");
                case "mute" -> throw new BadBlockException("no answer", false);
                case "timeout" -> throw new ReaderTimeoutException("late");
                default -> frame(step[1]);
            };
        };
    }

    private static Bytes frame(String pcbAndField) {
        Bytes given = Bytes.hex(pcbAndField);
        Bytes body = Bytes.of(0, given.get(0), given.length() - 1).concat(given.slice(1));
        return body.concat(
                Bytes.of(IntStream.range(0, body.length()).map(body::get).reduce(0, (a, b) -> a ^ b)));
    }
}
