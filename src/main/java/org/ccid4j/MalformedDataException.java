package org.ccid4j;

/** A device, card, peer or file said something that breaks its format. */
public final class MalformedDataException extends ReaderException {
    private static final long serialVersionUID = 1L;
    private static final int MAX_BYTES_SHOWN = 64;

    private final byte[] data;

    /** For a fault that the message locates by itself, such as by file and line. */
    public MalformedDataException(String message) {
        this(message, Bytes.EMPTY);
    }

    /** Appends the start of {@code data} to the message, so {@code data} must hold no secret. */
    public MalformedDataException(String message, Bytes data) {
        super(message + excerpt(data));
        this.data = data.toArray();
    }

    private MalformedDataException(String context, MalformedDataException cause) {
        super(context + ": " + cause.getMessage(), cause);
        this.data = cause.data;
    }

    /** The same fault, with {@code context} such as the reader's name put before its message. */
    public MalformedDataException within(String context) {
        return new MalformedDataException(context, this);
    }

    /** The offending bytes; empty if there were none. */
    public Bytes data() {
        return Bytes.of(data);
    }

    private static String excerpt(Bytes data) {
        if (data.isEmpty()) {
            return "";
        }
        return ": " + (data.length() > MAX_BYTES_SHOWN ? data.slice(0, MAX_BYTES_SHOWN) + "..." : data);
    }
}
