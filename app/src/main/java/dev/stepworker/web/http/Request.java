package dev.stepworker.web.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.reason.Explanations;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.web.body.HttpError;
import dev.stepworker.web.body.RequestBody;
import dev.stepworker.web.body.UrlEncodedForm;
import dev.stepworker.web.session.Cookies;
import dev.stepworker.web.session.Tokens;
import io.javalin.http.Context;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One request, the ways to answer it, and what templates need to know of it. */
public final class Request {
  /** Where an answer leads, and the news to show there. */
  record Redirect(String url, String news) {}

  private static final Set<String> USERS_TEXT =
      Set.of("title", "data", "tags", "key", "message", "reason", "error", "warnings", "text");

  private final Context context;
  private final ServerContext serverContext;
  private final AccessLevel access;
  private @Nullable RequestBody body;
  private @Nullable Map<String, List<String>> query;
  private @Nullable Map<String, List<String>> form;
  private @Nullable PageFormatter words;
  private @Nullable String once;
  private @Nullable Redirect redirection;

  Request(Context context, ServerContext serverContext, AccessLevel access) {
    this.context = context;
    this.serverContext = serverContext;
    this.access = access;
  }

  /** The address of a page, given its path from the root. */
  public String url(String path) {
    return serverContext.address().base() + path;
  }

  /**
   * The same with parameters, as names and values in turn. Those that are null or empty are left
   * out.
   */
  public String url(String path, @Nullable Object... parameters) {
    StringJoiner query = new StringJoiner("&", "?", "").setEmptyValue("");
    for (int i = 0; i < parameters.length; i += 2) {
      Object value = parameters[i + 1];
      if (value != null && !value.toString().isEmpty()) {
        query.add(encode(String.valueOf(parameters[i])) + "=" + encode(value.toString()));
      }
    }
    return url(path) + query;
  }

  /** A name as a part of an address. */
  public static String encode(String name) {
    return URLEncoder.encode(name, UTF_8).replace("+", "%20");
  }

  public String csrf() {
    return serverContext.tokens().csrf(requireNonNullElse(cookies().get("session"), ""));
  }

  public boolean isSignedIn() {
    return session().isPresent();
  }

  /** The folder of this browser's session; empty unless it is signed in. */
  Optional<Path> session() {
    return serverContext.sessions().find(cookies().get("session"));
  }

  /** What tells the forms of this page from those of any other; see {@link SentForms}. */
  public String once() {
    if (once == null) {
      once = Tokens.random();
    }
    return once;
  }

  public boolean isEmbedded() {
    return access == AccessLevel.EMBED;
  }

  /** Whether this may come from outside the team: by an embed link, or with the event token. */
  boolean isFromOutside() {
    return access == AccessLevel.EMBED || access == AccessLevel.EVENTS;
  }

  public boolean isChange() {
    return !Set.of("GET", "HEAD").contains(context.req().getMethod());
  }

  /** Times and numbers as this viewer reads them. */
  public PageFormatter words() {
    if (words == null) {
      words = new PageFormatter(zone(), serverContext.worker());
    }
    return words;
  }

  /**
   * Returns the message that the last change left for this page, and forgets it. It is empty if
   * there is none, and starts with '!' if it reports an error.
   */
  public String takeNews() {
    String news = cookies().get("news");
    if (news == null || header("X-Live") != null) {
      return "";
    }
    cookies().set("news", "", Duration.ZERO);
    try {
      return URLDecoder.decode(news, UTF_8);
    } catch (IllegalArgumentException e) {
      return "";
    }
  }

  /** The value of a parameter in the address, or empty. */
  public String query(String name) {
    return parameters().getOrDefault(name, List.of("")).get(0).strip();
  }

  /** The token in the address, both as a form would write it and as pasted with its {@code +}. */
  List<String> queryTokens() {
    String pasted = requireNonNullElse(context.queryString(), "").replace("+", "%2B");
    return List.of(query("token"), parse(pasted).getOrDefault("token", List.of("")).get(0));
  }

  /**
   * Parses the address's parameters. Javalin would read them in the charset of the body, and drop
   * one with a bare {@code %}.
   */
  private Map<String, List<String>> parameters() {
    if (query == null) {
      query = parse(requireNonNullElse(context.queryString(), ""));
    }
    return query;
  }

  private static Map<String, List<String>> parse(String query) {
    return UrlEncodedForm.parse(query.getBytes(UTF_8), bytes -> new String(bytes, UTF_8));
  }

  /** All values of a parameter in the address that are not empty. */
  public List<String> queries(String name) {
    return parameters().getOrDefault(name, List.of()).stream()
        .map(String::strip)
        .filter(value -> !value.isEmpty())
        .toList();
  }

  /** A whole number in the address that is not negative. */
  public long query(String name, long fallback) {
    String text = query(name);
    if (!text.matches("\\d{0,18}")) {
      throw new BadInputException(
          "'" + name + "' must be a whole number, not " + Texts.quote(text));
    }
    return text.isEmpty() ? fallback : Long.parseLong(text);
  }

  public Worker worker() {
    return serverContext.worker();
  }

  /** The worker's answers with their reasons as values, for {@link #words} to word. */
  public Explanations explanations() {
    return serverContext.explanations();
  }

  public ServerContext serverContext() {
    return serverContext;
  }

  public Context context() {
    return context;
  }

  public String path(String name) {
    return context.pathParam(name);
  }

  /** The {@code id} in the path. */
  public long id() {
    if (!path("id").matches("\\d{1,18}")) {
      throw new HttpError(404, Texts.quote(path("id")) + " is not an id");
    }
    return Long.parseLong(path("id"));
  }

  public @Nullable String header(String name) {
    return context.header(name);
  }

  @Nullable String bearer() {
    String header = header("Authorization");
    return header != null && header.regionMatches(true, 0, "Bearer ", 0, 7)
        ? header.substring(7).strip()
        : null;
  }

  /** An address for use outside the page. */
  public String fullUrl(String path) {
    return serverContext.address().root(requireNonNullElse(header("Host"), "")) + path;
  }

  boolean wantsJson() {
    return context
            .path()
            .replaceAll("/+", "/")
            .matches("(" + Pattern.quote(url("")) + ")?/(api(/.*)?|metrics)")
        || "application/json".equals(header("Accept"));
  }

  public RequestBody body() {
    if (body == null) {
      body = RequestBody.read(context.req());
    }
    return body;
  }

  /** Whether the sender may still be sending. */
  boolean hasUnreadBody() {
    return body == null
        && (context.req().getContentLengthLong() > 0 || header("Transfer-Encoding") != null);
  }

  /** All values of a posted form, with line feeds alone for line ends. */
  public Map<String, List<String>> form() {
    if (form == null) {
      form = body().form();
    }
    return form;
  }

  /** The first value of that name in a posted form, or empty. */
  public String form(String name) {
    return form().getOrDefault(name, List.of("")).get(0);
  }

  /** Answers with a template, which takes this request as {@code r}, and the {@code model}. */
  public void render(int status, String template, Object model) {
    context
        .status(status)
        .contentType("text/html; charset=utf-8")
        .result(Html.render(template, this, model).getBytes(UTF_8));
  }

  public void json(int status, @Nullable Object plain) {
    context
        .status(status)
        .contentType("application/json")
        .result((Json.write(masked(plain)) + "\n").getBytes(UTF_8));
  }

  /**
   * Masks secrets only in users' text, since a secret may happen to equal an id or a part of a
   * link.
   */
  private @Nullable Object masked(@Nullable Object plain) {
    if (plain instanceof List<?> list) {
      return list.stream().map(this::masked).toList();
    } else if (plain instanceof Map<?, ?>) {
      Map<String, @Nullable Object> copy = new LinkedHashMap<>();
      Json.object(plain)
          .forEach(
              (key, value) ->
                  copy.put(key, USERS_TEXT.contains(key) ? words().masked(value) : masked(value)));
      return copy;
    }
    return plain;
  }

  /** Goes on to a page, which shows this news unless it is empty. */
  public void redirect(String url, String news) {
    redirection = new Redirect(url, Texts.line(serverContext.worker().mask(news), 400));
    if (!news.isEmpty()) {
      cookies().set("news", encode(redirection.news()), Duration.ofMinutes(1));
    }
    context.status(303).header("Location", url);
  }

  /** Empty unless this request has been answered with a redirect. */
  Optional<Redirect> redirection() {
    return Optional.ofNullable(redirection);
  }

  Cookies cookies() {
    return new Cookies(context, serverContext.address());
  }

  /** Returns the viewer's zone, which the page's script reports. */
  private ZoneId zone() {
    try {
      return ZoneId.of(
          requireNonNullElse(context.cookie("worker-zone"), serverContext.worker().zone().getId()));
    } catch (DateTimeException e) {
      return serverContext.worker().zone();
    }
  }
}
