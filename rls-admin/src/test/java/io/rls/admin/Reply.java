package io.rls.admin;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.netty.handler.codec.http.HttpHeaders;

/** What the service answered. */
public record Reply(int status, HttpHeaders headers, String body) {

    private static final JsonMapper MAPPER =
            JsonMapper.builder().enable(JsonReadFeature.ALLOW_SINGLE_QUOTES).build();

    /** Takes single quotes too. */
    public static JsonNode parse(String text) {
        try {
            return MAPPER.readTree(text);
        } catch (JsonProcessingException e) {
            throw new AssertionError("not JSON: " + text, e);
        }
    }

    public JsonNode json() {
        return parse(body);
    }

    /** The content of a success of the admin API. */
    public JsonNode data() {
        assertThat(status).as(body).isEqualTo(200);
        assertThat(json().path("code").asInt()).isEqualTo(200);
        assertThat(json().path("message").asText()).isEqualTo("success");
        return json().get("data");
    }

    /** The content of a success of RedLimit's API. */
    public JsonNode result() {
        assertThat(status).as(body).isEqualTo(200);
        return json().get("result");
    }

    public void assertRefused(int expected, String cause) {
        assertThat(status).as(body).isEqualTo(expected);
        assertThat(json().path("code").asInt()).isEqualTo(expected);
        assertThat(json().path("message").asText()).isEqualTo("failed");
        assertThat(json().path("error").asText()).contains(cause);
    }

    public void assertRefusedAsRedLimit(int expected, String cause) {
        assertThat(status).as(body).isEqualTo(expected);
        assertThat(json().at("/error/code").asInt()).isEqualTo(expected);
        assertThat(json().at("/error/message").asText()).contains(cause);
    }
}
