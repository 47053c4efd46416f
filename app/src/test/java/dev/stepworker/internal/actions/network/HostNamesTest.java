package dev.stepworker.internal.actions.network;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.internal.actions.http.NoProxy;
import dev.stepworker.internal.actions.http.Url;
import dev.stepworker.internal.actions.parameter.PermanentFailure;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rules about names that need no connection. */
class HostNamesTest {
  @ParameterizedTest
  @CsvSource({
    "straße.example,xn--strae-oqa.example",
    "STRAẞE。example.,xn--strae-oqa.example.",
    "βόλος.example,xn--nxasmm1c.example",
    "ΒΌΛΟΣ.example,xn--nxasmq6b.example",
    "faß-gro\u0308ße.example,xn--fa-gre-ctad0s.example",
    "ß.example,xn--zca.example",
    "weißbier日本語.example,xn--weibier-2va6783upxc355l.example",
    "نامه\u200Cای.example,xn--mgba3gch31f060k.example",
    "bücher.example,xn--bcher-kva.example",
    "my_host,my_host"
  })
  void aNameIsSpelledAsBrowsersDo(String name, String ascii) {
    assertThat(HostNames.toAscii(name)).isEqualTo(ascii);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a.test              | a.test          | true
          a.test              | b.a.test        | true
          a.test              | ba.test         | false
          .A.test             | a.test          | true
          *.a.test            | b.a.test.       | true
          x.test y.test,,a.test. | a.test       | true
          a.test:8080         | a.test:8080     | true
          a.test:8080         | a.test          | false
          straße.test         | xn--strae-oqa.test | true
          localhost           | 127.0.0.1       | false
          127.0.0.1           | localhost       | false
          192.0.2.0/25        | 192.0.2.127     | true
          192.0.2.0/25        | 192.0.2.128     | false
          192.0.2.0/33        | 192.0.2.0       | false
          2.1                 | 192.0.2.1       | false
          ::1                 | [0:0::1]        | true
          [::1]:80            | [::1]           | true
          2001:db8::/32       | [2001:db8:1::5] | true
          2001:db8::/32       | [2001:db9::5]   | false
          0.0.0.0/0,a:b:c     | [::1]           | false
          """)
  void noProxyCoversDomainsPortsAndNetworks(String list, String host, boolean covered)
      throws PermanentFailure {
    assertThat(NoProxy.covers(list, Url.parse("it", null, "http://" + host))).isEqualTo(covered);
  }
}
