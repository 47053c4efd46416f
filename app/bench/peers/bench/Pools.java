package bench;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import javax.sql.DataSource;

/** The peers' connections, on which every commit is synced as the worker's are. */
final class Pools {
  static final int THREADS = 16;

  private Pools() {}

  static DataSource of(String url) {
    HikariConfig config = new HikariConfig();
    config.setJdbcUrl(url);
    config.setMinimumIdle(1);
    config.setMaximumPoolSize(THREADS + 4);
    if (url.startsWith("jdbc:sqlite:")) {
      config.addDataSourceProperty("journal_mode", "WAL");
      config.addDataSourceProperty("synchronous", "FULL");
      config.addDataSourceProperty("busy_timeout", "60000");
      // SQLite has one writer. More connections only sleep in its busy handler.
      config.setMaximumPoolSize(Integer.getInteger("pool", 1));
    }
    return new HikariDataSource(config);
  }
}
