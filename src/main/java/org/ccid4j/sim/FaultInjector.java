package org.ccid4j.sim;

/** Runs commands and queues their replies. */
final class FaultInjector {
    FaultInjector(Device device) {}

    void execute(CcidInterface ccid, HostCommand command) {
        Reply reply = ccid.execute(command);
        ccid.replies().add(reply.encode(), reply.delay(), true);
    }
}
