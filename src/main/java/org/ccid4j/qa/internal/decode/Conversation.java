package org.ccid4j.qa.internal.decode;

import java.util.List;
import org.ccid4j.ccid.ExchangeLevel;
import org.jspecify.annotations.Nullable;

/** Follows what is said to one slot: APDUs whole, in CCID chains, or in T=1 blocks. Each method masks, and names. */
final class Conversation {
    private static final int GET_RESPONSE = 0xC0;
    private static final int GET_RESPONSE_SIZE = 5;
    private static final int STATUS_WORD_SIZE = 2;
    private static final int PPS_START = 0xFF;
    private static final int MAX_PPS_SIZE = 6;

    /** wLevelParameter and bChainParameter (CCID 1.1, sections 6.1.4 and 6.2.1). */
    private static final int CHAIN_BEGINS = 0x01;

    private static final int CHAIN_ENDS = 0x02;
    private static final int CHAIN_GOES_ON = 0x03;
    private static final int CHAIN_NEXT = 0x10;

    /** ISO 7816-3, section 11.3. */
    private static final int PROLOGUE_SIZE = 3;

    private static final int NOT_I_BLOCK = 0x80;
    private static final int S_BLOCK = 0x40;
    private static final int SEND_NUMBER = 0x40;
    private static final int MORE = 0x20;
    private static final int S_RESPONSE = 0x20;
    private static final int RECEIVE_NUMBER = 0x10;
    private static final int BLOCK_DETAIL = 0x03;
    private static final int RESYNCH_REQUEST = 0xC0;
    private static final List<String> S_NAMES = List.of("RESYNCH", "IFS", "ABORT", "WTX");
    private static final int NO_BLOCK = -1;

    private final Dissector dissector = new Dissector();
    private final Pieces command = new Pieces();
    private final Pieces response = new Pieces();
    private Meaning meaning = Meaning.secret("");
    private boolean justPowered;
    private boolean inBlocks;
    private boolean headerAcknowledged;
    private boolean byCharacter;
    private int lastSent = NO_BLOCK;
    private int lastReceived = NO_BLOCK;

    String atr(Span atr) {
        dissector.onAtr(atr);
        justPowered = true;
        inBlocks = false;
        lastSent = NO_BLOCK;
        lastReceived = NO_BLOCK;
        return "ATR";
    }

    Meaning escape(Span data) {
        return dissector.readEscape(data);
    }

    /** The data of an XfrBlock. {@code level} is null if the capture lacks the reader's descriptors. */
    String send(Span data, int levelParameter, @Nullable ExchangeLevel level) {
        boolean first = justPowered;
        justPowered = false;
        boolean byApdu = level == ExchangeLevel.SHORT_APDU || level == ExchangeLevel.EXTENDED_APDU;
        byCharacter = level == ExchangeLevel.CHARACTER;
        inBlocks = !byApdu && isBlock(data, lastSent != NO_BLOCK || inBlocks);
        if (inBlocks) {
            return sendBlock(data);
        }
        if (!byApdu && first && data.get(0) == PPS_START && data.length() <= MAX_PPS_SIZE && data.xor() == 0) {
            meaning = Meaning.UNKNOWN;
            return "PPS";
        }
        if (byCharacter && headerAcknowledged) {
            data.hide();
            return "";
        }
        int chain = byCharacter ? 0 : levelParameter;
        if (chain == CHAIN_NEXT && data.length() == 0) {
            return "next piece, please";
        }
        String name = addToCommand(data, chain == CHAIN_ENDS || chain == CHAIN_GOES_ON);
        return Meaning.join(chainName(chain), name);
    }

    /** The data of the DataBlock that answers it. */
    String receive(Span data, int chainParameter) {
        if (byCharacter) {
            headerAcknowledged = data.length() == 1 && (headerAcknowledged || !isStatus(data.get(0)));
            data.from(data.length() > STATUS_WORD_SIZE ? 0 : STATUS_WORD_SIZE).hide();
            return "";
        }
        if (inBlocks) {
            return receiveBlock(data);
        }
        addToResponse(data, chainParameter != CHAIN_BEGINS && chainParameter != CHAIN_GOES_ON);
        return chainName(chainParameter);
    }

    private String sendBlock(Span block) {
        int control = block.get(1);
        if ((control & NOT_I_BLOCK) != 0) {
            if (control == RESYNCH_REQUEST) {
                lastSent = NO_BLOCK;
                lastReceived = NO_BLOCK;
            }
            return blockName(block);
        }
        boolean repeated = lastSent == control;
        if (repeated) {
            command.undo();
        }
        boolean continues = repeated || (lastSent != NO_BLOCK && (lastSent & MORE) != 0);
        lastSent = control;
        String name = addToCommand(information(block), continues);
        hideChecksum(block);
        return Meaning.join(blockName(block), name);
    }

    private String receiveBlock(Span block) {
        if (!isBlock(block, true)) {
            block.from(PROLOGUE_SIZE).hide();
            return block.length() == 0 ? "" : "T=1 block, damaged";
        }
        int control = block.get(1);
        if ((control & NOT_I_BLOCK) == 0) {
            if (lastReceived == control) {
                response.undo();
            }
            lastReceived = control;
            addToResponse(information(block), (control & MORE) == 0);
            hideChecksum(block);
        }
        return blockName(block);
    }

    private String addToCommand(Span piece, boolean continues) {
        if (!continues) {
            command.clear();
        }
        if (!continues && piece.length() == GET_RESPONSE_SIZE && piece.get(1) == GET_RESPONSE && piece.word(2) == 0) {
            // What comes now is the rest of the earlier response, and as secret as that.
            return dissector.read(piece).name();
        }
        response.clear();
        command.add(piece, whole -> meaning = dissector.read(whole));
        return meaning.name();
    }

    private void addToResponse(Span piece, boolean last) {
        int statusAt = piece.length() - STATUS_WORD_SIZE;
        boolean hasStatus = last && isStatus(piece.get(statusAt));
        response.add(hasStatus ? piece.part(0, statusAt) : piece, meaning.replyMask());
    }

    private static boolean isStatus(int first) {
        return (first > 0x60 && first <= 0x6F) || first == 0x90 || first == 0x91;
    }

    /** A block with a CRC is known by its length alone, so it counts only as the first or among others. */
    private static boolean isBlock(Span data, boolean expected) {
        int epilogue = data.length() - PROLOGUE_SIZE - data.get(2);
        if (data.length() <= PROLOGUE_SIZE || data.get(0) == PPS_START) {
            return false;
        }
        boolean couldOpen = data.get(0) == 0 && (data.get(1) == 0 || data.get(1) == (RESYNCH_REQUEST | 1));
        boolean chainOpens = data.get(0) == 0 && data.get(1) == MORE && data.get(2) > 1;
        return (epilogue == 1 && data.xor() == 0) || (epilogue == 2 && (expected || couldOpen || chainOpens));
    }

    private static Span information(Span block) {
        return block.part(PROLOGUE_SIZE, block.get(2));
    }

    /** It would give away a byte of the secret. */
    private static void hideChecksum(Span block) {
        if (block.hidesAny()) {
            block.from(PROLOGUE_SIZE + block.get(2)).hide();
        }
    }

    private static String blockName(Span block) {
        int control = block.get(1);
        if ((control & NOT_I_BLOCK) == 0) {
            return "T=1 I(" + ((control & SEND_NUMBER) == 0 ? 0 : 1) + ((control & MORE) == 0 ? ")" : ", more)");
        }
        if (block.get(2) > 1) {
            block.from(PROLOGUE_SIZE).hide();
        }
        if ((control & S_BLOCK) == 0) {
            return "T=1 R(" + ((control & RECEIVE_NUMBER) == 0 ? 0 : 1)
                    + ((control & BLOCK_DETAIL) == 0 ? ")" : ", error)");
        }
        return "T=1 S(" + S_NAMES.get(control & BLOCK_DETAIL)
                + ((control & S_RESPONSE) == 0 ? " request)" : " response)");
    }

    private static String chainName(int parameter) {
        return switch (parameter) {
            case CHAIN_BEGINS -> "first piece";
            case CHAIN_GOES_ON -> "middle piece";
            case CHAIN_ENDS -> "last piece";
            case CHAIN_NEXT -> "next piece, please";
            default -> "";
        };
    }
}
