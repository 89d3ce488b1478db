package org.ccid4j.sim;

import java.time.Duration;
import java.util.SplittableRandom;
import java.util.function.BinaryOperator;
import org.ccid4j.Bytes;
import org.ccid4j.internal.Text;

/**
 * Something that goes wrong in a simulated reader, and when: see {@link SimulatedReader#inject}. A fault strikes every
 * command unless {@link #at}, {@link #withProbability} or {@link #onlyFor} narrows that. Values are immutable.
 *
 * <p>The faults named {@code block...} strike and count only T=1 blocks, at TPDU level.
 */
public final class Fault {
    private static final int MAX_EXTENSIONS = 10_000;
    private static final Duration MAX_DELAY = Duration.ofDays(1);
    private static final int ANY_TYPE = -1;

    enum Kind {
        DELAY,
        TIME_EXTENSION,
        LOST,
        DUPLICATE,
        TRUNCATED,
        PADDED,
        SPLIT,
        UNTERMINATED,
        WRONG_SEQUENCE,
        REWRITE,
        STALL,
        WEDGE,
        HARDWARE_ERROR,
        CARD_REMOVAL,
        UNPLUG,
        BLOCK_CORRUPTED,
        BLOCK_REPEATED,
        BLOCK_REJECTED,
        BLOCK_WTX,
        BLOCK_IFS;

        boolean isOfBlocks() {
            return compareTo(BLOCK_CORRUPTED) >= 0;
        }
    }

    /** What happens. Each kind uses the values that it needs. */
    record Effect(Kind kind, int amount, Duration time, BinaryOperator<Bytes> rewriter) {}

    private final Effect effect;
    private final long nth;
    private final double probability;
    private final long seed;
    private final int messageType;

    private Fault(Effect effect, long nth, double probability, long seed, int messageType) {
        this.effect = effect;
        this.nth = nth;
        this.probability = probability;
        this.seed = seed;
        this.messageType = messageType;
    }

    /** The reply comes late, by at most a day. */
    public static Fault delay(Duration delay) {
        return of(Kind.DELAY, 0, delay);
    }

    /** The reader asks for more time {@code count} times, {@code interval} apart, and answers one interval later. */
    public static Fault timeExtension(int count, Duration interval) {
        return of(Kind.TIME_EXTENSION, within(count, MAX_EXTENSIONS, "the number of time extensions"), interval);
    }

    /** The command runs, and its reply never comes. */
    public static Fault lostReply() {
        return of(Kind.LOST);
    }

    /** The reply comes twice. */
    public static Fault duplicateReply() {
        return of(Kind.DUPLICATE);
    }

    /** The reply loses the second half of its data or, if it has none, of its header. */
    public static Fault truncatedReply() {
        return of(Kind.TRUNCATED);
    }

    /** Zeros follow the reply, up to the end of a packet. */
    public static Fault paddedReply() {
        return of(Kind.PADDED);
    }

    /** The reply comes as two transfers, cut in the middle. */
    public static Fault splitReply() {
        return of(Kind.SPLIT);
    }

    /** No zero-length packet ends a reply that fills its last packet. */
    public static Fault unterminatedReply() {
        return of(Kind.UNTERMINATED);
    }

    /** The reply carries a sequence number that is far from the command's. */
    public static Fault wrongSequence() {
        return of(Kind.WRONG_SEQUENCE);
    }

    /** The reader sends what {@code rewriter} makes of the command and the reply, both whole CCID messages. */
    public static Fault rewrite(BinaryOperator<Bytes> rewriter) {
        return always(new Effect(Kind.REWRITE, 0, Duration.ZERO, rewriter));
    }

    /** The command runs; bulk IN halts in place of the reply, until the host clears it. */
    public static Fault stall() {
        return of(Kind.STALL);
    }

    /** The command does not run, and later writes time out, until the port is reset. */
    public static Fault wedge() {
        return of(Kind.WEDGE);
    }

    /** The command does not run: the card loses power, and the reader reports an overcurrent. */
    public static Fault hardwareError() {
        return of(Kind.HARDWARE_ERROR);
    }

    /** The card leaves the slot just before the command runs. */
    public static Fault cardRemoval() {
        return of(Kind.CARD_REMOVAL);
    }

    /** The command runs, and the reader is unplugged before it answers. */
    public static Fault unplug() {
        return of(Kind.UNPLUG);
    }

    /** The card's block arrives with a wrong checksum. */
    public static Fault blockCorrupted() {
        return of(Kind.BLOCK_CORRUPTED);
    }

    /** The card's previous block, if there was one, arrives in place of its new one. */
    public static Fault blockRepeated() {
        return of(Kind.BLOCK_REPEATED);
    }

    /** The host's block reaches the card with a wrong checksum. */
    public static Fault blockRejected() {
        return of(Kind.BLOCK_REJECTED);
    }

    /** The card sends S(WTX) before its next I-block or R-block. If this strikes every block, it stalls for ever. */
    public static Fault blockWaitRequest(int multiplier) {
        return of(Kind.BLOCK_WTX, within(multiplier, 255, "a WTX multiplier"), Duration.ZERO);
    }

    /** The card sends S(IFS) before its next I-block or R-block. */
    public static Fault blockSizeRequest(int ifsc) {
        return of(Kind.BLOCK_IFS, within(ifsc, T1Card.MAX_FIELD, "IFSC"), Duration.ZERO);
    }

    /**
     * Reads {@code NAME[=VALUE][@N|@PERCENT%]}, such as {@code lost@3} or {@code delay=200@5%}.
     *
     * @param seed for a percentage
     * @throws IllegalArgumentException if it is no fault; the message lists the choices
     */
    public static Fault parse(String text, long seed) {
        return FaultParser.parse(text, seed);
    }

    /** Strikes once, at the nth command from its injection on. The next command is the first. */
    public Fault at(long n) {
        if (n < 1) {
            throw new IllegalArgumentException("commands count from 1, not " + n);
        }
        return new Fault(effect, n, 1, 0, messageType);
    }

    /** Strikes each command with this probability. The same seed strikes the same commands. */
    public Fault withProbability(double chance, long randomSeed) {
        if (!(chance >= 0 && chance <= 1)) {
            throw new IllegalArgumentException("a probability lies between 0 and 1, not " + chance);
        }
        return new Fault(effect, 0, chance, randomSeed, messageType);
    }

    /** Strikes and counts only commands of one bMessageType, such as 0x6F for XfrBlock. */
    public Fault onlyFor(int type) {
        return new Fault(effect, nth, probability, seed, within(type, 0xFF, "a message type"));
    }

    /** This fault with a count of its own. */
    Armed arm() {
        return new Armed();
    }

    /** A fault that has been injected. */
    final class Armed {
        private final SplittableRandom random = new SplittableRandom(seed);
        private long seen;

        boolean strikes(HostCommand command, boolean isBlock) {
            if ((messageType != ANY_TYPE && command.type() != messageType)
                    || (effect.kind().isOfBlocks() && !isBlock)) {
                return false;
            }
            seen++;
            return nth > 0 ? seen == nth : random.nextDouble() < probability;
        }

        boolean isSpent() {
            return nth > 0 && seen >= nth;
        }

        Effect effect() {
            return effect;
        }
    }

    private static Fault of(Kind kind) {
        return of(kind, 0, Duration.ZERO);
    }

    private static Fault of(Kind kind, int amount, Duration time) {
        if (time.isNegative() || time.compareTo(MAX_DELAY) > 0) {
            throw new IllegalArgumentException("a delay lies between 0 and a day, not " + Text.seconds(time));
        }
        return always(new Effect(kind, amount, time, (command, reply) -> reply));
    }

    private static Fault always(Effect effect) {
        return new Fault(effect, 0, 1, 0, ANY_TYPE);
    }

    private static int within(int value, int limit, String what) {
        if (value < 1 || value > limit) {
            throw new IllegalArgumentException(what + " lies between 1 and " + limit + ", not " + value);
        }
        return value;
    }
}
