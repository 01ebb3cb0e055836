package dev.tenon.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.jr.ob.JSON;
import java.io.IOException;
import java.net.ConnectException;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The server of {@code --serve}, without a browser. */
class ServeTest extends WithFiles {
    private RunningCall call;
    private URI page;

    @BeforeEach
    void serve() throws IOException {
        right(ids(3000));
        call = new RunningCall(
                null, "aggregate", "--serve", "-", right, "--on", "id", "--agg", "count(*)", "--group-by", "id");
        call.feed("id\n");
        page = call.page();
    }

    @AfterEach
    void end() throws IOException {
        call.close();
    }

    @Test
    void servesOnlyItsOwnAddressAndOrigin() throws IOException {
        String host = "Host: " + page.getAuthority();
        assertThat(page.toString()).matches("http://127\\.0\\.0\\.1:\\d+/[0-9a-f]{32}/");
        assertThat(ask("GET", "")).contains(" 200 ", "default-src 'none'", "<!doctype html>");
        assertThat(send("GET " + page.getPath(), "Host: localhost:" + page.getPort()))
                .contains(" 200 ");
        assertThat(List.of(
                        send("GET /", host),
                        send("GET /" + "0".repeat(32) + "/state", host),
                        send("GET " + page.getPath(), "Host: other.example:" + page.getPort()),
                        send("GET " + page.getPath(), "Accept: */*"),
                        send("POST " + page.getPath() + "stop", host + "\r\nOrigin: http://other.example"),
                        send("POST " + page.getPath() + "stop", host + "\r\nOrigin: null")))
                .allMatch(reply -> reply.startsWith("HTTP/1.1 403 ") && !reply.contains(page.getPath()));
        assertThat(ask("GET", "stop")).contains(" 405 ");
        assertThat(ask("GET", "Routes.class")).contains(" 404 ");
        assertThat(ask("GET", "state?confidence=1")).contains(" 400 ");
        assertThat(ask("GET", "state?aggregate=1")).contains(" 400 ");
        assertThat(ask("GET", "state?sort=best")).contains(" 400 ", "one of auto, result");
        assertThat(ask("GET", "state?page=0")).contains(" 400 ");
        assertThat(ask("POST", "intervals?anytime=maybe")).contains(" 400 ", "true or false");
        assertThat(ask("GET", "state")).contains("\"phase\":\"running\"");
    }

    @Test
    void keepsTheLargestGroupsOnShowAfterTheEndUntilItIsQuit() throws Exception {
        call.feed(ids(3000).substring("id\n".length()) + "2999\n");
        call.endInput();
        RunningCall.await(call::err, said -> said.contains("The run has ended") && said.contains("Ctrl-C"));
        assertThat(call.out()).hasLineCount(3001);

        assertThat(labels("")).hasSize(50).endsWith("2999");
        assertThat(ask("GET", "state")).contains("\"phase\":\"exact\"", "50 largest of 3,000 groups");

        assertThat(labels("sort=name-descending&page=2")).hasSize(50).startsWith("2949", "2948");
        assertThat(labels("sort=name&page=2147483647")).hasSize(50).endsWith("2999");
        assertThat(labels("sort=result")).startsWith("0", "1", "2");
        assertThat(labels("search=7"))
                .as("a whole name comes first")
                .hasSize(50)
                .startsWith("7", "17");
        assertThat(ask("GET", "state?row=0123456789abcdef")).contains("an unknown group", "not in the result");
        assertThat(ask("GET", "result.csv"))
                .containsIgnoringCase("Content-Disposition: attachment; filename=\"tenon-result.csv\"")
                .contains("\n2999,2\n");

        assertThat(ask("POST", "quit")).contains(" 204 ");
        assertThat(call.outcome().status()).isZero();
        assertThatThrownBy(() -> ask("GET", "")).isInstanceOf(ConnectException.class);
    }

    @Test
    void refusesAPortThatIsTaken() {
        Call.of("aggregate", left, right, "--on", "id", "--agg", "count(*)", "--serve", page.getPort())
                .assertFails(2, "cannot serve on port", "any free one");
    }

    @Test
    void offersNoResultBeforeTheFirstValuesAndFollowsNoGroupWhoseNameIsShared() throws IOException {
        try (RunningCall held = RunningCall.held(
                "sql", "select age > 0 as born, count(*) from l group by age", "--input", "l=" + left, "--serve")) {
            page = held.page();
            assertThat(ask("GET", "result.csv")).contains(" 409 ", "no values yet");
            held.release();
            RunningCall.await(held::err, said -> said.contains("The run has ended"));
            assertThat(ask("GET", "state")).contains("Several groups have this name", "\"points\":[]");
        }
    }

    @Test
    void printsNoAddressForACallThatItRefuses() {
        for (String options : List.of(
                "--agg sum(agee)",
                "--agg count(*) --group-by town",
                "--agg count(*) --order-by size",
                "--agg count(*) --spreadsheet --format table")) {
            Call.of("aggregate", left, right, "--on", "id", "--serve", options.split(" ", -1))
                    .assertFails(2, "tenon: ");
        }
        for (String query : List.of("select sum(agee) from l", "select age from l")) {
            Call refused = Call.of("sql", query, "--input", "l=" + left, "--serve");
            assertThat(refused.err()).startsWith("tenon: ").doesNotContain("http:");
            assertThat(refused.status()).isEqualTo(2);
        }
    }

    private List<String> labels(String selection) throws IOException {
        String reply = ask("GET", "state?" + selection);
        Map<?, ?> charts = (Map<?, ?>)
                JSON.std.mapFrom(reply.substring(reply.indexOf('{'))).get("charts");
        return ((List<?>) charts.get("rows"))
                .stream().map(row -> (String) ((Map<?, ?>) row).get("label")).toList();
    }

    private String ask(String method, String path) throws IOException {
        return send(method + " " + page.getPath() + path, "Host: " + page.getAuthority());
    }

    /** Java's HTTP client would not send another Host. */
    private String send(String request, String headers) throws IOException {
        try (Socket socket = new Socket(page.getHost(), page.getPort())) {
            socket.getOutputStream()
                    .write((request + " HTTP/1.1\r\n" + headers + "\r\nConnection: close\r\n\r\n").getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }
}
