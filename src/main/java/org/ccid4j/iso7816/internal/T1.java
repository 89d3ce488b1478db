package org.ccid4j.iso7816.internal;

import java.io.ByteArrayOutputStream;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.jspecify.annotations.Nullable;

/**
 * The host's end of T=1, from one reset of a card to the next (ISO 7816-3, section 11). One thread at a time uses it.
 *
 * <p>Sequence numbers make it safe to send a block again. A resynchronisation clears them, so after one a command is
 * started again only if its last block never left.
 */
public final class T1 {
    /** The size of information fields until an ATR or an S(IFS) says otherwise. */
    public static final int DEFAULT_FIELD = 32;

    public static final int MAX_FIELD = 254;

    /** What a block adds to its field at most: the prologue and a CRC. */
    public static final int OVERHEAD = Block.PROLOGUE_SIZE + 2;

    private static final int ATTEMPTS = 3;
    private static final int MAX_RESPONSE = 65_538;
    private static final int MAX_EMPTY_BLOCKS = 8;
    private static final String NOT_RUN = "The command did not run.";
    private static final String UNKNOWN = "Whether the command ran is unknown.";

    /** The way to the card. It must end by a deadline, since a card may ask for more time as often as it likes. */
    @FunctionalInterface
    public interface Line {
        /** Sends a block and returns the next, which may take {@code waitMultiplier} waiting times if that is not 0. */
        Bytes exchange(Bytes block, int waitMultiplier) throws ReaderException, BadBlockException;
    }

    private final String cardName;
    private final Checksum checksum;
    private final int initialIfsc;
    private final int ifsd;
    private final int fieldLimit;

    private int ifsc;
    private int sendSequence;
    private int receiveSequence;
    private boolean ifsdAnnounced;
    private boolean inStep = true;
    private boolean mayHaveRun;

    /**
     * For a card that has just been reset.
     *
     * @param cardName starts error messages, such as "The card in ..."
     * @param ifsd the longest field to ask the card for; {@link #DEFAULT_FIELD} needs no request
     * @param fieldLimit the longest field that the reader can send
     */
    public T1(String cardName, LinkTerms terms, int ifsd, int fieldLimit) {
        this.cardName = cardName;
        this.checksum = terms.checksum();
        this.initialIfsc = terms.ifsc();
        this.ifsd = ifsd;
        this.fieldLimit = fieldLimit;
        this.ifsc = initialIfsc;
    }

    /**
     * Has the card run {@code command} at most once, and returns its response.
     *
     * @throws LinkLostException if the card needs a reset; after any other error the next call can succeed
     */
    public Bytes transmit(Bytes command, Line line) throws ReaderException {
        mayHaveRun = false;
        if (!inStep) {
            resynchronise(line);
        }
        for (int attempt = 1; ; attempt++) {
            // Stays so if an error or a timeout ends the exchange half way.
            inStep = false;
            try {
                announceIfsd(line);
                Bytes response = receive(send(command, line), line);
                inStep = true;
                return response;
            } catch (BadBlockException persistent) {
                resynchronise(line);
                if (mayHaveRun || attempt == ATTEMPTS) {
                    throw new ReaderException(cardName + " still gave " + persistent.getMessage() + " after " + ATTEMPTS
                            + " retries of T=1. " + outcome() + " Check the card's contacts.");
                }
            }
        }
    }

    /** Notes that others have sent blocks to the card. */
    public void loseStep() {
        inStep = false;
    }

    /** Returns the first block of the response. */
    private Block send(Bytes command, Line line) throws ReaderException, BadBlockException {
        for (int offset = 0; ; ) {
            int end = Math.min(command.length(), offset + Math.min(ifsc, fieldLimit));
            Block piece = Block.information(sendSequence, end < command.length(), command.slice(offset, end));
            mayHaveRun = !piece.hasMore();
            Block answer = deliver(piece, line);
            sendSequence ^= 1;
            if (!piece.hasMore()) {
                return answer;
            }
            offset = end;
        }
    }

    private Bytes receive(Block first, Line line) throws ReaderException, BadBlockException {
        ByteArrayOutputStream response = new ByteArrayOutputStream();
        int emptyBlocks = 0;
        for (Block piece = first; ; piece = deliver(Block.receiveReady(receiveSequence, Block.NO_ERROR), line)) {
            receiveSequence ^= 1;
            Bytes field = piece.field();
            if (response.size() + field.length() > MAX_RESPONSE
                    || (field.isEmpty() && ++emptyBlocks > MAX_EMPTY_BLOCKS)) {
                throw new MalformedDataException(cardName + " does not end its response; the limits are " + MAX_RESPONSE
                        + " bytes and " + MAX_EMPTY_BLOCKS + " empty blocks");
            }
            response.write(field.toArray(), 0, field.length());
            if (!piece.hasMore()) {
                return Bytes.of(response.toByteArray());
            }
        }
    }

    /** Sends an I-block or R-block, and serves requests and repairs errors until the card acknowledges it. */
    private Block deliver(Block block, Line line) throws ReaderException, BadBlockException {
        Block next = block;
        int waitMultiplier = 0;
        for (int errors = 0; ; ) {
            Block answer = null;
            try {
                answer = Block.decode(line.exchange(next.encode(checksum), waitMultiplier), checksum);
                if (acknowledges(answer, block)) {
                    return answer;
                }
                next = serve(answer, line);
                waitMultiplier = answer.pcb() == Block.WTX ? answer.field().get(0) : 0;
                errors = 0;
            } catch (BadBlockException e) {
                if (++errors > ATTEMPTS) {
                    throw e;
                }
                next = repair(block, next, answer, e);
                waitMultiplier = 0;
            }
        }
    }

    private boolean acknowledges(Block answer, Block sent) {
        return sent.hasMore()
                ? answer.isReceiveReady() && answer.sequence() != sendSequence
                : answer.isInformation() && answer.sequence() == receiveSequence;
    }

    /** The response to a request of the card's. */
    private Block serve(Block request, Line line) throws ReaderException, BadBlockException {
        if (request.pcb() == Block.IFS) {
            ifsc = request.field().get(0);
        } else if (request.pcb() == Block.ABORT) {
            // Whatever comes back, the next command starts with a resynchronisation.
            ask(request.response(), line);
            throw new ReaderException(cardName + " aborted the T=1 chain. " + outcome());
        } else if (request.pcb() != Block.WTX) {
            throw new BadBlockException(
                    request.isReceiveReady() ? "a request to send again" : "an unexpected " + request, false);
        }
        return request.response();
    }

    /** What to send when {@code last} got a wrong answer, or none (rules 7.1 to 7.3). */
    private Block repair(Block unacknowledged, Block last, @Nullable Block answer, BadBlockException error) {
        boolean wantedAgain = answer != null && answer.isReceiveReady() && answer.sequence() == sendSequence;
        if (wantedAgain && unacknowledged.isInformation()) {
            return unacknowledged;
        }
        boolean repeatedByCard = answer != null && answer.isInformation();
        return last.isReceiveReady() && !repeatedByCard
                ? last
                : Block.receiveReady(receiveSequence, error.isCorrupted() ? Block.CHECKSUM_ERROR : Block.OTHER_ERROR);
    }

    /** A card that will not hear of it goes on sending short blocks, which is only slower. */
    private void announceIfsd(Line line) throws ReaderException {
        if (!ifsdAnnounced && ifsd != DEFAULT_FIELD) {
            request(new Block(Block.IFS, Bytes.of(ifsd)), line);
        }
        ifsdAnnounced = true;
    }

    private void resynchronise(Line line) throws ReaderException {
        if (!request(new Block(Block.RESYNCH, Bytes.EMPTY), line)) {
            throw new LinkLostException("It ignored " + ATTEMPTS + " requests to resynchronise T=1. " + outcome());
        }
        ifsc = initialIfsc;
        sendSequence = 0;
        receiveSequence = 0;
        ifsdAnnounced = false;
        inStep = true;
    }

    /** Whether the card confirms an S-block request. */
    private boolean request(Block request, Line line) throws ReaderException {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            if (request.response().equals(ask(request, line))) {
                return true;
            }
        }
        return false;
    }

    private @Nullable Block ask(Block block, Line line) throws ReaderException {
        try {
            return Block.decode(line.exchange(block.encode(checksum), 0), checksum);
        } catch (BadBlockException noAnswer) {
            return null;
        }
    }

    private String outcome() {
        return mayHaveRun ? UNKNOWN : NOT_RUN;
    }
}
