package org.ccid4j.cli;

import java.util.LinkedHashMap;
import java.util.Map;

/** Named values for {@code --json}, in order. Names are in camelCase; see {@link JsonWriter} for the values. */
final class JsonObject {
    private final Map<String, Object> members = new LinkedHashMap<>();

    static JsonObject of(String name, Object value) {
        return new JsonObject().with(name, value);
    }

    JsonObject with(String name, Object value) {
        members.put(name, value);
        return this;
    }

    Map<String, Object> members() {
        return members;
    }
}
