package org.ccid4j.qa;

import java.util.List;
import java.util.stream.Stream;

/** A part of a parsed script. */
sealed interface Statement {
    /** One command, which gets one result however often it runs. */
    record Step(int line, Action action, Expectation expectation) implements Statement {}

    record Repeat(long count, List<Statement> body) implements Statement {}

    record UseSlot(int line, String selector) implements Statement {}

    record OnFailure(boolean carryOn) implements Statement {}

    /** All but the repeats themselves, in the order of their lines. */
    static Stream<Statement> flatten(List<Statement> statements) {
        return statements.stream()
                .flatMap(each -> each instanceof Repeat loop ? flatten(loop.body()) : Stream.of(each));
    }

    static List<Step> steps(List<Statement> statements) {
        return flatten(statements)
                .filter(Step.class::isInstance)
                .map(Step.class::cast)
                .toList();
    }
}
