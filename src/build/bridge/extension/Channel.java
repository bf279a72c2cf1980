package jarsmith.maven;

import static java.nio.charset.StandardCharsets.UTF_8;

import jarsmith.maven.Json.Fields;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;

/** Calls in both directions between Maven and jarsmith. channel.ts is the other end, and describes the format. */
final class Channel {
  interface Server {
    Object serve(String call, Fields argument) throws Exception;
  }

  /** jarsmith answered with an error. */
  static final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1;

    Failure(String message) {
      super(message);
    }
  }

  private final OutputStream output;
  private final Map<Long, CompletableFuture<Fields>> waiting = new ConcurrentHashMap<>();
  private final AtomicLong lastId = new AtomicLong();
  // One thread, since Maven's local repository is not safe for several that download the same file.
  private final ExecutorService serving = Executors.newSingleThreadExecutor(work -> daemon(work, "jarsmith-lookups"));
  private volatile boolean isLost;
  private volatile boolean isClosing;

  /** {@code onLoss} runs if jarsmith's end goes before {@link #close}. */
  Channel(InputStream input, OutputStream output, Server server, Runnable onLoss) {
    this.output = output;
    daemon(() -> read(input, server, onLoss), "jarsmith-channel").start();
  }

  static Thread daemon(Runnable work, String name) {
    Thread thread = new Thread(work, name);
    thread.setDaemon(true);
    return thread;
  }

  Fields call(String name, Object argument) throws IOException {
    long id = lastId.incrementAndGet();
    CompletableFuture<Fields> pending = new CompletableFuture<>();
    waiting.put(id, pending);
    send(Json.object().with("id", id).with("call", name).with("with", argument));
    Fields reply;
    try {
      reply = pending.join();
    } catch (CompletionException lost) {
      throw (IOException) lost.getCause();
    }
    if (reply.containsKey("error")) throw new Failure(reply.text("error"));
    return reply.fields("result");
  }

  /** A call that gets no reply. */
  void tell(String name, Object argument) throws IOException {
    send(Json.object().with("call", name).with("with", argument));
  }

  void close() throws IOException {
    isClosing = true;
    serving.shutdown();
    output.close();
  }

  private void send(Fields message) throws IOException {
    if (isLost) throw lost();
    byte[] line = (Json.write(message) + "\n").getBytes(UTF_8);
    synchronized (output) {
      output.write(line);
      output.flush();
    }
  }

  private static IOException lost() {
    return new IOException("jarsmith's process has ended");
  }

  private void read(InputStream input, Server server, Runnable onLoss) {
    try (BufferedReader lines = new BufferedReader(new InputStreamReader(input, UTF_8))) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        // A script that starts Node may print lines of its own.
        if (line.startsWith("{")) receive(Json.parse(line), server);
      }
    } catch (Exception broken) {
      // The same as the end of the input.
    }
    isLost = true;
    if (!isClosing) onLoss.run();
    for (CompletableFuture<Fields> pending : waiting.values()) pending.completeExceptionally(lost());
  }

  private void receive(Fields message, Server server) throws Exception {
    if (!message.containsKey("call")) waiting.remove(message.get("id")).complete(message);
    else if (!message.containsKey("id")) server.serve(message.text("call"), message.fields("with"));
    else serving.execute(() -> answer(message, server));
  }

  private void answer(Fields message, Server server) {
    Fields reply = Json.object().with("id", message.get("id"));
    try {
      reply.with("result", server.serve(message.text("call"), message.fields("with")));
    } catch (Throwable failure) {
      reply.with("error", failure.getMessage() == null ? failure.toString() : failure.getMessage());
    }
    try {
      send(reply);
    } catch (IOException gone) {
      // The reading thread reports it.
    }
  }
}
