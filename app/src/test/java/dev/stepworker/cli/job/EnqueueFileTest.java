package dev.stepworker.cli.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.cli.Console;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EnqueueFileTest {
  @TempDir Path dir;
  Console cli;

  @BeforeEach
  void makeHome() throws IOException {
    cli = new Console(dir);
    cli.write(
        "workflows/bill.yaml",
        """
        inputs:
          firstName: string
          price: {type: number, default: 7}
          due: {type: time, required: false}
        steps: [{name: only, run: 'true'}]
        """);
  }

  private String[] enqueue(String input, String... more) {
    cli.input = input;
    return Stream.concat(Stream.of("enqueue", "bill", "--file", "-"), Stream.of(more))
        .toArray(String[]::new);
  }

  private String data(long id) {
    return Json.write(cli.job(id).get("data"));
  }

  @Test
  void columnsMatchInputsAndEmptyCellsAreNotGiven() {
    assertThat(
            cli.call(
                enqueue(
                    "Bills\r\n"
                        + " First Name;PRICE;Due\r\n"
                        + "Ada;1.234,5;31.12.2027 9:00 UTC\r\n"
                        + ";;\r\n"
                        + "007; ;\r\n")))
        .isEqualTo("1\n2\n");
    assertThat(data(1))
        .isEqualTo("{\"firstName\":\"Ada\",\"price\":1234.5,\"due\":\"2027-12-31T09:00:00Z\"}");
    assertThat(data(2)).isEqualTo("{\"firstName\":\"007\",\"price\":7}");
  }

  @Test
  void aRowWinsOverTheCommandLine() {
    cli.call(enqueue("firstname,price\nAda,1\nBo,\n", "price=2"));
    cli.call(enqueue("{\"firstName\":\"Cy\",\"price\":3}\n", "price=2"));
    assertThat(List.of(data(1), data(2), data(3)))
        .map(data -> Json.parseObject(data).get("price"))
        .containsExactly(1L, 2L, 3L);
  }

  @Test
  void aBadRowCreatesNoJob() {
    assertThat(cli.refusal(enqueue("first_name,price\nAda,1\nBo,much\n")))
        .contains("standard input:3: 'price'", "no job was created");
    assertThat(cli.refusal(enqueue("first_name,prize\nAda,1\n"))).contains("did you mean 'price'");
    assertThat(cli.refusal(enqueue("first_name,firstname\nAda,Bo\n"))).contains("two columns");
    assertThat(cli.refusal(enqueue("x".repeat(17 << 20)))).contains("limit of 4 MiB");
    assertThat(cli.call(enqueue("first_name\nAda\n"))).isEqualTo("1\n");
  }

  @Test
  void aDecimalCommaAnywhereMakesAPointAmbiguous() {
    assertThat(cli.refusal(enqueue("first_name;price\nAda;1.234\n"))).contains(":2: ", "--decimal");
    String late = "first_name\tprice\nAda\t1.234\nBo\t2,5\n";
    assertThat(cli.refusal(enqueue(late))).contains(":2: ", "--decimal");
    cli.call(enqueue(late, "--decimal", ","));
    cli.call(enqueue("first_name,price\nAda,1.234\n"));
    assertThat(data(1)).endsWith(":1234}");
    assertThat(data(3)).endsWith(":1.234}");
  }

  @Test
  void optionsSayHowTheFileWasSaved() throws IOException {
    Path file =
        Files.write(
            dir.resolve("f.csv"), "a:b\nfirst name:price\nИван:1\n".getBytes("windows-1251"));
    assertThat(cli.refusal("enqueue", "bill", "--file", file.toString()))
        .contains("f.csv:3: ", "encoding");
    cli.call(
        "enqueue",
        "bill",
        "--file",
        file.toString(),
        "--encoding=windows-1251",
        "--separator=:",
        "--header-row=2");
    assertThat(data(1)).isEqualTo("{\"firstName\":\"Иван\",\"price\":1}");
    assertThat(cli.refusal("enqueue", "bill", "--separator=:")).contains("--file");
  }

  @Test
  void notationAppliesToTypedInputsOfEnqueueAndRun() {
    for (String command : List.of("enqueue", "run")) {
      assertThat(cli.refusal(command, "bill", "firstName=A", "due=03/04/2027"))
          .contains("--date-order");
      cli.call(
          command,
          "bill",
          "firstName=A",
          "due=03/04/2027 0:00Z",
          "price=1,234",
          "--date-order=mdy",
          "--decimal=,");
    }
    assertThat(data(1)).isEqualTo(data(2)).contains("1.234", "2027-03-04T00");
  }

  @Test
  void aFileWithoutRowsGivesNoIds() {
    assertThat(Json.parse(cli.call(enqueue("first_name\n", "--json"))))
        .isEqualTo(Map.of("ids", List.of()));
  }
}
