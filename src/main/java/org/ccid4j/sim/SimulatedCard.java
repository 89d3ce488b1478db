package org.ccid4j.sim;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import org.ccid4j.Bytes;
import org.ccid4j.internal.Text;
import org.ccid4j.sim.internal.tag.DumpStore;
import org.ccid4j.sim.internal.tag.Kinds;
import org.ccid4j.sim.internal.tag.Memory;
import org.ccid4j.sim.internal.tag.Tag;
import org.jspecify.annotations.Nullable;

/**
 * A contactless card, for {@link SimulatedReader#tap}. It belongs on one reader at a time, and keeps its memory from tap
 * to tap. Safe for use by several threads.
 */
public final class SimulatedCard {
    private final Tag tag;
    private final @Nullable String kind;
    private final UnaryOperator<Bytes> applet;

    private SimulatedCard(Tag tag, @Nullable String kind, UnaryOperator<Bytes> applet) {
        this.tag = tag;
        this.kind = kind;
        this.applet = applet;
    }

    /** The names that {@link #of} takes. */
    public static List<String> kinds() {
        return Kinds.NAMES;
    }

    /**
     * A card as it leaves the factory, or one that is {@linkplain #load loaded}.
     *
     * @param card a kind such as {@code classic1k} or, failing that, the path of a dump
     * @throws IllegalArgumentException for an unknown kind, where the message lists the choices, or a dump that cannot
     *     be loaded
     */
    public static SimulatedCard of(String card) {
        String kind = card.strip().toLowerCase(Locale.ROOT);
        return Kinds.NAMES.contains(kind) ? create(kind, null, new DemoApplet()) : ofFile(card);
    }

    /**
     * The MIFARE Classic, Ultralight or NTAG in a dump file. The file is updated with every write, and a write that it
     * cannot keep fails. What the dump lacks cannot be read, and a key that it lacks opens nothing.
     */
    public static SimulatedCard load(Path dump) throws IOException {
        return new SimulatedCard(DumpStore.load(dump), null, UnaryOperator.identity());
    }

    /**
     * An ISO 14443-4 card of type A.
     *
     * @param applet gives the response to each APDU, status word included; it must not block
     */
    public static SimulatedCard iso14443a(UnaryOperator<Bytes> applet) {
        return create("iso14443a", null, applet);
    }

    /** As {@link #iso14443a}, of type B. */
    public static SimulatedCard iso14443b(UnaryOperator<Bytes> applet) {
        return create("iso14443b", null, applet);
    }

    /**
     * A new card of this kind with another UID.
     *
     * @throws IllegalArgumentException if this kind has no UID of that length
     * @throws IllegalStateException if this card comes from a dump
     */
    public SimulatedCard withUid(Bytes uid) {
        if (kind == null) {
            throw new IllegalStateException("a card from a dump has the dump's UID");
        }
        return create(kind, uid, applet);
    }

    /** The UID, PUPI or IDm, as readers report it. */
    public Bytes uid() {
        return tag.identity().uid();
    }

    /** All of the memory, keys and passwords included. */
    public Bytes memory() {
        synchronized (tag) {
            return tag.memory().all();
        }
    }

    /** One block or page, whatever its access conditions. */
    public Bytes block(int number) {
        requireRoom(number, tag.memory().blockSize());
        synchronized (tag) {
            return tag.memory().block(number);
        }
    }

    /** Sets memory from the start of a block or page on, past all access conditions. The data may span blocks. */
    public void setBlocks(int first, Bytes data) {
        requireRoom(first, data.length());
        tag.preset(first, data);
    }

    /** How many commands have reached the card over the air. One APDU to a reader can make several. */
    public long commandCount() {
        return tag.commandCount();
    }

    /** The card answers this many more commands, and has left the antenna when the next one comes. */
    public void leaveAfter(int commands) {
        if (commands < 0) {
            throw new IllegalArgumentException("the number of commands is at least 0, not " + commands);
        }
        tag.leaveAfter(commands, false);
    }

    /** The card runs its nth command from now, counted from 1, and leaves the antenna before it can answer. */
    public void leaveDuring(int command) {
        if (command < 1) {
            throw new IllegalArgumentException("commands are counted from 1, not " + command);
        }
        tag.leaveAfter(command - 1, true);
    }

    Tag tag() {
        return tag;
    }

    private static SimulatedCard ofFile(String name) {
        try {
            Path file = Path.of(name);
            if (name.indexOf('.') >= 0 || file.getParent() != null || Files.isRegularFile(file)) {
                return load(file);
            }
        } catch (IOException | InvalidPathException e) {
            throw new IllegalArgumentException("Cannot load the simulated card: " + e.getMessage(), e);
        }
        throw new IllegalArgumentException("Unknown simulated card '" + Text.printable(name)
                + "'. Give a dump file, or one of: " + String.join(", ", Kinds.NAMES));
    }

    private static SimulatedCard create(String kind, @Nullable Bytes uid, UnaryOperator<Bytes> applet) {
        return new SimulatedCard(Kinds.create(kind, uid, applet), kind, applet);
    }

    private void requireRoom(int block, int length) {
        Memory memory = tag.memory();
        if (block < 0 || length > ((long) memory.blockCount() - block) * memory.blockSize()) {
            throw new IllegalArgumentException(length + " bytes from block " + block + " do not fit the card's "
                    + memory.blockCount() + " blocks of " + memory.blockSize());
        }
    }
}
