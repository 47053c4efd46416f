package dev.stepworker.web.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.function.Consumer;
import org.eclipse.jetty.ee10.servlet.ServletContextRequest;
import org.slf4j.LoggerFactory;

/** A file that is sent as it is read. */
public final class Download {

  private Download() {}

  /** The name must need no escaping. */
  public static void send(Request request, String type, String name, Consumer<PrintWriter> content)
      throws IOException {
    request
        .context()
        .contentType(type + "; charset=utf-8")
        .header("Content-Disposition", "attachment; filename=\"" + name + "\"");
    PrintWriter out =
        new PrintWriter(
            new BufferedWriter(new OutputStreamWriter(request.context().outputStream(), UTF_8)));
    try {
      content.accept(out);
      out.close();
    } catch (RuntimeException e) {
      // The connection is broken off, since a normal end would make half a file look complete.
      LoggerFactory.getLogger(Download.class).warn("The download of {} failed", name, e);
      ServletContextRequest.getServletContextRequest(request.context().req())
          .getConnectionMetaData()
          .getConnection()
          .getEndPoint()
          .close();
    }
  }
}
