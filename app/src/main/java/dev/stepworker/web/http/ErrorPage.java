package dev.stepworker.web.http;

/** What the error page shows. */
public record ErrorPage(int status, String message) {
  public String title() {
    return switch (status) {
      case 404 -> "Not found";
      case 413 -> "Too large";
      case 503 -> "The database is not answering";
      default -> status < 500 ? "That did not work" : "Something went wrong";
    };
  }
}
