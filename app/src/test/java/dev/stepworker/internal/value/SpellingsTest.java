package dev.stepworker.internal.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.FileFormat;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpellingsTest {
  private static String read(String type, String text, String option) {
    FileFormat format = FileFormat.detect();
    if (option != null) {
      format = option.length() == 1 ? format.decimal(option) : format.dateOrder(option);
    }
    FieldType declared =
        Map.of(
                "int",
                FieldType.INT,
                "number",
                FieldType.NUMBER,
                "bool",
                FieldType.BOOL,
                "time",
                FieldType.TIME,
                "list",
                FieldType.listOf(FieldType.NUMBER))
            .get(type);
    return Json.text(
        Fields.bind(
                List.of(Field.of("x", declared)),
                Map.of(),
                Map.of("x", text.replace('_', '\u00a0')),
                Path.of("/"),
                ZoneOffset.UTC,
                new Notation(format, false))
            .get("x"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          number | 1.234,56                        |     | 1234.56
          number | 1,234.56                        |     | 1234.56
          number | _1_234,5_                       |     | 1234.5
          number | 1'234.50                        |     | 1234.50
          number | 12,34,567                       |     | 1234567
          number | −12,5                           |     | -12.5
          number | 0,125                           |     | 0.125
          number | 1.234                           |     | 1.234
          number | 1,234E-1                        |     | 0.1234
          number | 1.234                           | ,   | 1234
          number | 1,234                           | ,   | 1.234
          int    | 1,234                           | .   | 1234
          int    | 1.234.567                       |     | 1234567
          int    | 1 234                           |     | 1234
          int    | 1E+3                            |     | 1000
          int    | 3.0                             |     | 3
          int    | 3,00                            |     | 3
          bool   | _WAHR                           |     | true
          bool   | non                             |     | false
          bool   | Y                               |     | true
          time   | 31.12.2027                      |     | 2027-12-31T00:00:00Z
          time   | 3.4.2027 9:05                   |     | 2027-04-03T09:05:00Z
          time   | 2027/12/31                      |     | 2027-12-31T00:00:00Z
          time   | 20271231                        |     | 2027-12-31T00:00:00Z
          time   | 13/04/2027                      |     | 2027-04-13T00:00:00Z
          time   | 4/13/2027 12:30:15 AM           |     | 2027-04-13T00:30:15Z
          time   | 04/04/2027 12 pm                |     | 2027-04-04T12:00:00Z
          time   | 03/04/2027                      | dmy | 2027-04-03T00:00:00Z
          time   | 03/04/2027                      | mdy | 2027-03-04T00:00:00Z
          time   | Mar 4, 2027, 3:15_PM            |     | 2027-03-04T15:15:00Z
          time   | 04-Mar-2027                     |     | 2027-03-04T00:00:00Z
          time   | 4. März 2027                    |     | 2027-03-04T00:00:00Z
          time   | Thu, 4 Mar 2027 10:00:00 +0100  |     | 2027-03-04T09:00:00Z
          time   | 2027-03-04 10:00:00.5 UTC       |     | 2027-03-04T10:00:00.500Z
          time   | 2027-03-04T10:00-05:00          |     | 2027-03-04T15:00:00Z
          """)
  void takesTheUsualSpellings(String type, String text, String option, String value) {
    assertThat(read(type, text, option)).isEqualTo(value);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          number | 1,234            |     | set --decimal . to read it as 1234, or --decimal , to read it as 1.234
          int    | 1.000            |     | set --decimal
          number | 1.5              | ,   | does not fit --decimal ,
          number | 1,2,3            |     | is not a number
          number | 12 34            |     | is not a number
          number | 5%               |     | is not a number
          int    | 12,5             |     | is not a whole number
          int    | 1E+9999          |     | is not a whole number
          int    | 1.23457E+11      |     | rounded by a spreadsheet
          list   | 1,5              | ,   | JSON array
          time   | 03/04/2027       |     | set --date-order
          time   | 03-04-2027       |     | set --date-order
          time   | 13/04/2027       | mdy | is not a time with --date-order mdy
          time   | 31.12.27         |     | four digits
          time   | 30.02.2027       |     | is not a time
          time   | 1.1.2027 13:00PM |     | is not a time
          time   | 46000            |     | is not a time
          """)
  void refusesWhatIsAmbiguousOrWrong(String type, String text, String option, String message) {
    assertThatThrownBy(() -> read(type, text, option))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
