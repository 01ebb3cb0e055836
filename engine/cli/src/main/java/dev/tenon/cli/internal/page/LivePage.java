package dev.tenon.cli.internal.page;

import com.sun.net.httpserver.HttpServer;
import dev.tenon.cli.internal.view.Captions;
import dev.tenon.cli.internal.view.Controls;
import dev.tenon.cli.internal.view.View;
import dev.tenon.engine.Snapshot;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Serves an aggregation's page on loopback, from now until it is closed. */
public final class LivePage implements View {
    private static final int SECONDS_TO_FINISH_REPLIES = 1;

    private final HttpServer server;
    private final AccessCheck accessCheck;
    private final PageState state;
    private final Viewers viewers = new Viewers();
    private final CountDownLatch dismissed = new CountDownLatch(1);
    private volatile long visitedNs;

    /** A port of 0 stands for any that is free. {@code query} is what the user asked, in the user's words. */
    public LivePage(int port, Captions captions, String query, Controls controls) throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral(AccessCheck.HOST), port), 0);
        accessCheck = new AccessCheck(server.getAddress().getPort());
        state = new PageState(captions, query, controls);
        Map<String, Consumer<Parameters>> actions = Map.of(
                "pause", _ -> controls.pause(),
                "resume", _ -> controls.resume(),
                "stop", _ -> controls.stop(),
                "intervals", given -> controls.changeLevel(given::level),
                "quit", _ -> dismiss());
        server.createContext(
                "/", new Routes(accessCheck, state, viewers, actions, () -> visitedNs = System.nanoTime()));
        // A thread for each request, so that a silent connection holds up no other.
        server.setExecutor(Thread.ofVirtual()::start);
        server.start();
    }

    public String address() {
        return accessCheck.address();
    }

    @Override
    public void update(Snapshot snapshot) {
        state.add(snapshot);
    }

    @Override
    public void finish(Snapshot last) {
        state.finish(last);
    }

    /** Shows why the command has failed. The message has to be safe to print. */
    public void fail(String message) {
        state.fail(message);
    }

    /** Waits until the page is dismissed, or no browser has asked for it for this long. */
    public void linger(Duration patience) {
        visitedNs = System.nanoTime();
        try {
            long leftNs = patience.toNanos();
            while (leftNs > 0 && !dismissed.await(leftNs, TimeUnit.NANOSECONDS)) {
                leftNs = visitedNs + patience.toNanos() - System.nanoTime();
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    public void dismiss() {
        dismissed.countDown();
    }

    /** Stops serving, once every open page has the last state. */
    @Override
    public void close() {
        state.close();
        try {
            viewers.awaitInformed();
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
        server.stop(SECONDS_TO_FINISH_REPLIES);
    }
}
