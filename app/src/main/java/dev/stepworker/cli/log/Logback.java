package dev.stepworker.cli.log;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.PatternLayout;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.util.LogbackMDCAdapter;
import ch.qos.logback.core.AppenderBase;
import org.slf4j.Logger;
import org.slf4j.spi.LocationAwareLogger;

/** Logback, started on first use. Its own appenders cannot roll by size among several processes. */
final class Logback extends AppenderBase<ILoggingEvent> {
  private static final LoggerContext LOGGERS = configure();

  private final PatternLayout layout = new PatternLayout();

  private Logback() {}

  static LocationAwareLogger logger(String name) {
    return LOGGERS.getLogger(name);
  }

  @Override
  protected void append(ILoggingEvent event) {
    LogFile.append(layout.doLayout(event));
  }

  private static LoggerContext configure() {
    LoggerContext context = new LoggerContext();
    context.setMDCAdapter(new LogbackMDCAdapter());
    Logback appender = new Logback();
    appender.layout.setContext(context);
    appender.layout.setPattern(
        "%date{yyyy-MM-dd'T'HH:mm:ss.SSSX, UTC} %-5level ["
            + ProcessHandle.current().pid()
            + " %thread] %logger{0}: %message%n%exception");
    appender.layout.start();
    appender.setContext(context);
    appender.start();
    context.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(appender);
    context.start();
    return context;
  }
}
