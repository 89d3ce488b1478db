package org.ccid4j.usb.trace.internal;

/** Takes the events of a {@link MonitoredBus}, one call at a time. */
public interface EventSink {
    /** It may run on the back end's thread, and must not throw. */
    void accept(UsbEvent event);

    /** No event follows. */
    void close();
}
