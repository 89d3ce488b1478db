package org.ccid4j.qa;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.ccid4j.Bytes;
import org.ccid4j.internal.Text;

/** What a line asks of its response: to fit one of the patterns, if there are any, and to come within the limit. */
record Expectation(List<BytePattern> patterns, Optional<Duration> limit) {
    static final Expectation NONE = new Expectation(List.of(), Optional.empty());

    void verify(Bytes response, Duration time) throws Finding {
        if (!patterns.isEmpty() && patterns.stream().noneMatch(pattern -> pattern.matches(response))) {
            throw Finding.failure(
                    "expected " + choices() + ", but got " + (response.isEmpty() ? "no bytes" : response));
        }
        if (limit.isPresent() && time.compareTo(limit.get()) > 0) {
            throw Finding.failure(
                    "the response took " + Text.seconds(time) + ", over the limit of " + Text.seconds(limit.get()));
        }
    }

    /** As a script would spell it. */
    @Override
    public String toString() {
        String time = limit.map(each -> " within " + Text.seconds(each)).orElse("");
        return ((patterns.isEmpty() ? "" : "=> " + choices()) + time).strip();
    }

    private String choices() {
        return patterns.stream().map(BytePattern::toString).collect(Collectors.joining(" | "));
    }
}
