package org.ccid4j.qa.replay;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.ccid.CommandType;
import org.ccid4j.qa.internal.decode.Header;
import org.ccid4j.usb.InterruptListener;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.internal.SafeListener;
import org.ccid4j.usb.internal.UsbErrors;
import org.ccid4j.usb.trace.internal.UsbEvent;
import org.jspecify.annotations.Nullable;

/** A reader that plays its recording. It keeps its place when it is closed and opened again. */
final class ReplayedDevice implements UsbDevice {
    /** A long wait for a card is cut to this. It is also how long a recorded poll is waited for. */
    private static final Duration LONGEST_PAUSE = Duration.ofMillis(500);

    private final Recording recording;
    private final List<Step> steps;
    private final String traceName;
    private final CardStates cards = new CardStates();
    private final Map<Integer, Answers> answers = new HashMap<>();
    private final Map<Integer, InterruptListener> listeners = new HashMap<>();
    private int position;
    private int nextRequired;
    private long lastProgress = System.nanoTime();
    private boolean open;
    private boolean gone;
    private @Nullable String difference;

    ReplayedDevice(Recording recording, String traceName) {
        this.recording = recording;
        this.steps = recording.steps();
        this.traceName = traceName;
    }

    @Override
    public UsbDeviceInfo info() {
        return recording.info();
    }

    @Override
    public synchronized UsbConnection open() throws ReaderException {
        checkPresent();
        if (open) {
            throw new ReaderBusyException(info() + " is being replayed already");
        }
        open = true;
        lastProgress = System.nanoTime();
        return new ReplayedConnection(this, recording);
    }

    synchronized void close() {
        open = false;
        stopListening();
    }

    synchronized boolean isGone() {
        return gone;
    }

    synchronized Optional<String> difference() {
        return Optional.ofNullable(difference);
    }

    /** The first recorded command that was not sent. Cutting the power at the end is the driver's own affair. */
    synchronized Optional<String> leftover() {
        for (int i = position; i < steps.size(); i++) {
            if (steps.get(i) instanceof Step.Command step
                    && !step.isIncidental()
                    && !step.is(CommandType.ICC_POWER_OFF)) {
                return Optional.of("The replay of " + traceName + " ended before packet " + step.packet()
                        + ", which was never sent:\n  recorded: " + Wording.of(steps.subList(0, i), step.sent()));
            }
        }
        return Optional.empty();
    }

    synchronized void checkPresent() throws ReaderGoneException {
        if (gone) {
            throw UsbErrors.gone(info());
        }
    }

    synchronized void write(int pipe, Bytes message) throws ReaderException {
        checkPresent();
        answers.remove(pipe);
        boolean incidental = Step.Command.isIncidental(message);
        int end = nextRequired();
        for (int i = incidental ? position : end; difference == null && i <= end && i < steps.size(); i++) {
            if (steps.get(i) instanceof Step.Command step && step.matches(pipe, message)) {
                play(i, step, message);
                return;
            }
        }
        if (incidental || (Step.Command.isPowerOff(message) && end == steps.size())) {
            answers.put(pipe, new Answers(cards.answer(pipe, message, nextCommand())));
            return;
        }
        if (difference == null && end == steps.size()) {
            advanceTo(end);
            checkPresent();
        }
        if (difference == null) {
            difference = describeDifference(end, pipe, message);
        }
        throw new ReaderException(difference);
    }

    synchronized int read(UsbEndpoint endpoint, byte[] buffer) throws ReaderException {
        Answers waiting = answers.get(recording.pipeOf(endpoint.address()));
        try {
            if (waiting == null) {
                throw UsbErrors.timeout(info(), endpoint.address());
            }
            return waiting.read(info(), endpoint, buffer);
        } catch (ReaderTimeoutException e) {
            checkPresent();
            throw e;
        }
    }

    synchronized void listen(UsbEndpoint endpoint, InterruptListener listener) throws ReaderException {
        checkPresent();
        listeners.put(endpoint.address(), new SafeListener(listener));
        notifyAll();
    }

    synchronized void stopListening() {
        listeners.clear();
    }

    /** Delivers the signals that no command brings on, each at its time, until the thread is interrupted. */
    synchronized void deliverSignals() throws InterruptedException {
        while (true) {
            int at = position;
            int end = nextRequired();
            while (at < end && steps.get(at) instanceof Step.Command) {
                at++;
            }
            if (at < end && difference == null && steps.get(at) instanceof Step.Signal signal && isHeard(signal)) {
                boolean punctual = at == position && signal.delay().compareTo(LONGEST_PAUSE) < 0;
                long left = (punctual ? signal.delay() : LONGEST_PAUSE).toNanos() - (System.nanoTime() - lastProgress);
                if (left > 0) {
                    TimeUnit.NANOSECONDS.timedWait(this, left);
                } else {
                    advanceTo(at + 1);
                }
            } else {
                wait();
            }
        }
    }

    private boolean isHeard(Step.Signal signal) {
        return signal.event().saysGone() || listeners.containsKey(signal.event().endpoint());
    }

    private void play(int at, Step.Command step, Bytes message) throws ReaderException {
        advanceTo(at);
        checkPresent();
        position++;
        while (position < steps.size() && steps.get(position) instanceof Step.Signal signal && signal.overtakes()) {
            position++;
            deliver(signal.event());
        }
        cards.learn(step);
        answers.put(step.sent().endpoint(), new Answers(step, message));
        for (UsbEvent outcome : step.outcomes()) {
            if (!outcome.isIn()) {
                throw Answers.failure(info(), outcome);
            }
        }
    }

    /** Delivers the signals before {@code end}, and passes over the polls. */
    private void advanceTo(int end) {
        while (position < end) {
            Step step = steps.get(position++);
            if (step instanceof Step.Command poll) {
                cards.learn(poll);
            } else if (step instanceof Step.Signal signal) {
                deliver(signal.event());
            }
        }
        lastProgress = System.nanoTime();
        notifyAll();
    }

    private void deliver(UsbEvent event) {
        InterruptListener listener = listeners.get(event.endpoint());
        if (event.saysGone()) {
            gone = true;
            listeners.values().forEach(each -> each.onFailure(UsbErrors.gone(info())));
            listeners.clear();
        } else if (!event.failed()) {
            Bytes packet = cards.learn(recording.pipeOf(event.endpoint()), event.data(), nextCommand());
            if (listener != null) {
                listener.onPacket(packet);
            }
        } else if (listener != null) {
            listeners.remove(event.endpoint());
            listener.onFailure(Answers.failure(info(), event));
        }
    }

    /** The index of the next command that must be sent, or the number of steps. */
    private int nextRequired() {
        nextRequired = Math.max(nextRequired, position);
        while (nextRequired < steps.size()
                && !(steps.get(nextRequired) instanceof Step.Command step && !step.isIncidental())) {
            nextRequired++;
        }
        return nextRequired;
    }

    private Optional<Step.Command> nextCommand() {
        int at = nextRequired();
        return at < steps.size() ? Optional.of((Step.Command) steps.get(at)) : Optional.empty();
    }

    private String describeDifference(int at, int pipe, Bytes message) {
        List<Step> before = steps.subList(0, at);
        UsbEvent.Address address = recording.address();
        UsbEvent sent = new UsbEvent(
                0, 0, true, UsbEndpoint.Type.BULK, address, pipe, Bytes.EMPTY, 0, message.length(), message);
        String sentLine = "\n  sent:     " + Wording.of(before, sent);
        if (at == steps.size()) {
            return "The replay goes beyond the end of " + traceName + ":\n  recorded: nothing more" + sentLine;
        }
        Step.Command step = (Step.Command) steps.get(at);
        if (Step.Command.isPowerOff(message) && !step.is(CommandType.ICC_POWER_OFF)) {
            sentLine += ", as when the reader is closed";
        }
        int offset = step.firstDifference(message);
        String where = offset < 0
                ? "in its interface"
                : offset < Header.SIZE ? "in its header" : "at offset " + (offset - Header.SIZE) + " of its data";
        return "The command differs from packet " + step.packet() + " of " + traceName + " " + where + ":\n  recorded: "
                + Wording.of(before, step.sent()) + sentLine;
    }
}
