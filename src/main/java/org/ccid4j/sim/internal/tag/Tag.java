package org.ccid4j.sim.internal.tag;

import org.ccid4j.Bytes;
import org.jspecify.annotations.Nullable;

/** What all tags do: wake, sleep, count their commands and leave the field when told to. Its monitor guards its state. */
public abstract class Tag {
    private static final int PROGRAMMING_MICROS = 4100;
    private static final long NEVER = Long.MAX_VALUE;

    private enum State {
        IDLE,
        ACTIVE,
        HALTED
    }

    final Memory memory;
    private final Identity identity;
    private State state = State.IDLE;
    private long commands;
    private long fatalCommand = NEVER;
    private boolean runsFatalCommand;
    private boolean left;
    private int answerMicros;
    private @Nullable DumpStore store;

    Tag(Identity identity, Memory memory) {
        this.identity = identity;
        this.memory = memory;
    }

    /** Answers a frame of at least one byte, without CRC, as a selected tag. */
    abstract Answer answer(Bytes frame);

    /** The frame is the key's type, its address and the key: the reader's side of the cipher is not spelt out. */
    Answer answerAuthentication(Bytes frame) {
        return fallIdle(Answer.SILENCE);
    }

    /** Forgets what lasts only while the tag is selected. */
    void endSession() {}

    /** Reads the settings that count only after a loss of power. */
    void powerUp() {}

    /** How long the tag takes to begin an answer that needs no programming. */
    int latencyMicros() {
        return 90;
    }

    public final Identity identity() {
        return identity;
    }

    public final Memory memory() {
        return memory;
    }

    /** The tag enters the field, or the field is switched off and on. */
    public final synchronized void reset() {
        state = State.IDLE;
        left = false;
        endSession();
        powerUp();
    }

    /** Wakes and selects the tag, whatever its state. */
    public final synchronized void select() {
        state = State.ACTIVE;
        endSession();
    }

    /** Sends the tag to sleep, so that a plain request no longer finds it. */
    public final synchronized void halt() {
        state = state == State.ACTIVE ? State.HALTED : state;
    }

    public final synchronized boolean isIdle() {
        return state == State.IDLE;
    }

    public final synchronized boolean isHalted() {
        return state == State.HALTED;
    }

    public final synchronized Answer exchange(Bytes frame) {
        return run(frame, false);
    }

    /** Lets the reader prove a key. */
    public final synchronized boolean authenticate(int keyType, int address, Bytes key) {
        return run(Bytes.of(keyType, address).concat(key), true).succeeded();
    }

    /** How long the last answer took to begin. */
    public final synchronized int answerMicros() {
        return answerMicros;
    }

    public final synchronized long commandCount() {
        return commands;
    }

    /** The tag answers {@code count} more commands. It leaves at the next, having run it or not. */
    public final synchronized void leaveAfter(int count, boolean runsNext) {
        fatalCommand = commands + count + 1;
        runsFatalCommand = runsNext;
    }

    public final synchronized boolean hasLeft() {
        return left;
    }

    /** Writes memory past all access rules. */
    public final synchronized void preset(int block, Bytes data) {
        memory.set(block, data);
        if (store != null && !store.save()) {
            throw new IllegalStateException("the card's dump file cannot be updated");
        }
    }

    final void keepIn(DumpStore dump) {
        store = dump;
    }

    /** After a refusal, MIFARE tags ignore everything until they are selected again. */
    final Answer fallIdle(Answer refusal) {
        state = State.IDLE;
        endSession();
        return refusal;
    }

    private Answer run(Bytes frame, boolean authentication) {
        if (left) {
            return Answer.SILENCE;
        }
        left = ++commands == fatalCommand;
        if ((left && !runsFatalCommand) || state != State.ACTIVE || frame.isEmpty()) {
            return Answer.SILENCE;
        }
        long writes = memory.writes();
        Answer answer = authentication ? answerAuthentication(frame) : answer(frame);
        boolean wrote = memory.writes() != writes;
        answerMicros = latencyMicros() + (wrote ? PROGRAMMING_MICROS : 0);
        if (wrote && store != null && !store.save()) {
            return fallIdle(Answer.SILENCE);
        }
        return left ? Answer.SILENCE : answer;
    }
}
