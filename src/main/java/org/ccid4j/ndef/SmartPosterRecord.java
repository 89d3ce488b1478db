package org.ccid4j.ndef;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;

/** A URI with titles, icons and an action (NFC Forum Smart Poster Record Type Definition). */
public final class SmartPosterRecord extends NdefRecord {
    static final Bytes TYPE = Bytes.of('S', 'p');

    private static final Bytes ACTION_TYPE = Bytes.of('a', 'c', 't');
    private static final int MAX_DEPTH = 8;

    private final List<NdefRecord> records;

    /** What the poster suggests doing with its URI. */
    public enum Action {
        /** Open the page, make the call or send the message. */
        EXECUTE(0),
        SAVE(1),
        EDIT(2);

        private final int code;

        Action(int code) {
            this.code = code;
        }

        private RecordFields fields() {
            return new RecordFields(TypeNameFormat.WELL_KNOWN, ACTION_TYPE, Bytes.of(code));
        }
    }

    private SmartPosterRecord(RecordFields fields, List<NdefRecord> records) {
        super(fields);
        this.records = List.copyOf(records);
    }

    /** A poster of {@code uri} and {@code details}: a {@link TextRecord} for each title, a {@link MimeRecord} for an icon. */
    public static SmartPosterRecord of(String uri, NdefRecord... details) {
        List<NdefRecord> records = new ArrayList<>(List.of(details));
        records.add(0, UriRecord.of(uri));
        return holding(records, Bytes.EMPTY);
    }

    /** Gives a plain record if the payload is no message with a URI. */
    static NdefRecord parse(RecordFields fields, int depth) throws MalformedDataException {
        if (depth >= MAX_DEPTH) {
            throw new MalformedDataException("Smart posters are nested more than " + MAX_DEPTH + " deep");
        }
        List<RecordFields> inner;
        try {
            inner = MessageDecoder.decode(fields.payload());
        } catch (MalformedDataException e) {
            return new NdefRecord(fields);
        }
        List<NdefRecord> records = new ArrayList<>();
        for (RecordFields each : inner) {
            records.add(typed(each, depth + 1));
        }
        return inner.stream().anyMatch(UriRecord::accepts)
                ? new SmartPosterRecord(fields, records)
                : new NdefRecord(fields);
    }

    public String uri() {
        return all(UriRecord.class).get(0).uri();
    }

    /** One title for each language; there may be none. */
    public List<TextRecord> titles() {
        return all(TextRecord.class);
    }

    /** Empty if the poster suggests none, or one with a reserved code. */
    public Optional<Action> action() {
        for (NdefRecord record : records) {
            for (Action action : Action.values()) {
                if (isAction(record) && record.payload().equals(Bytes.of(action.code))) {
                    return Optional.of(action);
                }
            }
        }
        return Optional.empty();
    }

    /** This poster with {@code action} in place of any that it had. */
    public SmartPosterRecord withAction(Action action) {
        List<NdefRecord> changed = new ArrayList<>(records);
        changed.removeIf(SmartPosterRecord::isAction);
        changed.add(new NdefRecord(action.fields()));
        return holding(changed, id());
    }

    /** Everything inside the poster, in order. */
    public List<NdefRecord> records() {
        return records;
    }

    @Override
    String describe() {
        StringJoiner parts = new StringJoiner("; ", "Smart poster [", "]");
        Optional<Action> action = action();
        for (NdefRecord record : records) {
            parts.add(isAction(record) && action.isPresent() ? "Action: " + action.get() : record.describe());
        }
        return parts.toString();
    }

    /** Goes through the parser, so that no poster can be built that could not be read back. */
    private static SmartPosterRecord holding(List<NdefRecord> records, Bytes id) {
        return (SmartPosterRecord) NdefRecord.of(
                TypeNameFormat.WELL_KNOWN, TYPE, id, NdefMessage.of(records).encode());
    }

    private static boolean isAction(NdefRecord record) {
        return record.format() == TypeNameFormat.WELL_KNOWN && record.type().equals(ACTION_TYPE);
    }

    private <T extends NdefRecord> List<T> all(Class<T> kind) {
        List<T> found = new ArrayList<>();
        for (NdefRecord record : records) {
            if (kind.isInstance(record)) {
                found.add(kind.cast(record));
            }
        }
        return List.copyOf(found);
    }
}
