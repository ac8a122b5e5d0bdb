using System.Globalization;
using AoiiNode.Common;
using AoiiNode.PolicyTables.Recordings;
using static AoiiNode.PolicyTables.Tests.Recordings.Files;

namespace AoiiNode.PolicyTables.Tests.Recordings;

/// <summary>Times that are spread over several columns, or that lack a part.</summary>
public class SpreadTimeTests
{
    private const int Hours = 100;

    /// <summary>
    /// In a row, {0} is the time, {1} the day of the year, {2} the hour from 1 to 24, {3} the reading.
    /// </summary>
    [Theory]
    [InlineData("Year,Month,Day,Hour,lux", "{0:yyyy,M,d},{2},{3}", null, true)]
    [InlineData("Year,Month,Day,Hour,Minute,lux", "{0:yyyy,M,d},{2},60,{3}", null, true)]
    [InlineData("Year,Month,Day,Hour,Min,Max,lux", "{0:yyyy,M,d,H},{2},50,{3}", null, true)]
    [InlineData("Year,Month,Day,Hour,code,lux", "{0:yyyy,M,d,H},99999{0:ddHH},{3}", "1,2,3,4", true)]
    [InlineData("Day,Month,Year,Hour,lux", "{0:d,MMM,yyyy,H},{3}", null, true)]
    [InlineData("Day,Month,Year,Hour,lux", "{0:d,M,yyyy,H},{3}", "1,2,3,4", true)]
    [InlineData("#YY MM DD hh mm lux", "{0:yy MM dd HH mm} {3}", null, true)]
    [InlineData("YEAR,DOY,HR,lux", "{0:yyyy},{1},{0:%H},{3}", null, true)]
    [InlineData("Year,DOY,MST,lux", "{0:yyyy},{1},{0:Hmm},{3}", null, true)]
    [InlineData("Year,Month,Day,Time,lux", "{0:yyyy,M,d,h:mm tt},{3}", null, true)]
    [InlineData("# STN,YYYYMMDD,HH,lux", "260,{0:yyyyMMdd},{2},{3}", null, true)]
    [InlineData("Date,Time,lux", "{0:yyyy-MM-dd,Hmm},{3}", null, true)]
    [InlineData("Date,H,lux", "{0:yyyy-MM-dd},{2},{3}", "Date,H", true)]
    [InlineData("", "{0:yyyy M d H} {3}", null, true)]
    [InlineData("", "{0:yyyy,M,d},{2},{3}", "1,2,3,4", true)]
    [InlineData("", "{0:yyyy},{1},{0:M,d,H},{3}", null, true)]
    [InlineData("a,b,c,lux", "{0:yyyy},{1},{0:Hmm},{3}", "a,b,c", true)]
    [InlineData("Month,Day,Hour,lux", "{0:M,d,H},{3}", null, false)]
    [InlineData("Month,Day,Hour,lux", "{0:M,d},{2},{3}", "Month,Day,Hour", false)]
    [InlineData("Month,Day,Time,lux", "{0:MMM,d,HH:mm},{3}", null, false)]
    [InlineData("Day,Hour,lux", "{1},{0:%H},{3}", null, false)]
    [InlineData("Date/Time,lux", " {0:MM/dd}  {2:00}:00:00,{3}", null, false)]
    [InlineData("Date,Time,lux", "{0:dd.MM.,HH:mm},{3}", null, false)]
    [InlineData("", "{0:MMM d HH:mm:ss} {3}", null, false)]
    [InlineData("", "{0:M,d,H},{3}", "1,2,3", false)]
    [InlineData("Hour,lux", "{0:%H},{3}", null, false)]
    public void EveryHourKeepsItsPlace(string header, string row, string? timeColumn, bool hasYear)
    {
        // Over the end of February in a common year, and over the end of a year.
        foreach (DateTime start in (DateTime[])[new(2023, 2, 27), new(2023, 12, 30)])
        {
            ValueSeries series = Values(
                header + "\n" + HourlyRows(start, row),
                Plain with
                {
                    TimeColumn = timeColumn,
                },
                3600
            );
            Assert.Equal(Enumerable.Range(0, Hours).Select(Reading), series.Values);
            Assert.Equal(hasYear ? start : null, series.Start);
            Assert.Empty(series.Remarks.Warnings);
        }
    }

    [Fact]
    public void ALeapDayWithNoYearIsKept() =>
        Assert.Equal(
            Enumerable.Range(0, Hours).Select(Reading),
            Values(
                "Month,Day,Hour,lux\n" + HourlyRows(new DateTime(2024, 2, 27), "{0:M,d,H},{3}"),
                slotSeconds: 3600
            ).Values
        );

    [Theory]
    [InlineData("Date,H,lux", "{0:yyyy-MM-dd},{2},{3}", null)]
    [InlineData("Year,Month,Day,H,lux", "{0:yyyy,M,d},{2},{3}", null)]
    [InlineData("time,lux", "{0:yyyy-MM-dd hh:mm},{3}", null)]
    [InlineData("Month,Day,Hour,lux", "{0:M,d,H},{3}", "Month,Day")]
    public void ATimeThatDoesNotExplainTheRowsIsRefused(string header, string row, string? timeColumn)
    {
        string text = header + "\n" + HourlyRows(new DateTime(2024, 5, 13), row);
        string message = Assert
            .Throws<BadInputException>(() => Values(text, Plain with { TimeColumn = timeColumn }))
            .Message;
        Assert.Contains("does not tell the rows apart", message);
        Assert.Contains("--time-column", message);
    }

    [Fact]
    public void AnEmptyColumnOfTimesIsWarnedOf() =>
        Assert.Contains(
            "times is empty",
            States("state,last_changed\n" + Rows((_, state) => $"{state},")).Remarks.Warned()
        );

    [Fact]
    public void AHomeAssistantExportWithoutItsTimesIsWarnedOf() =>
        Assert.Contains(
            "times is empty or missing",
            States("entity_id,state\n" + Rows((_, state) => $"binary_sensor.hall,{state}")).Remarks.Warned()
        );

    [Fact]
    public void AColumnThatIsNamedUtcIsUtc() =>
        Assert.Equal(
            DateTimeKind.Utc,
            States("time (UTC),state\n" + Rows((time, state) => $"{time:s},{state}")).Start.Value.Kind
        );

    [Theory]
    [InlineData("period\n2024-01-31T23:57/2024-02-01T00:00\n2024-02-01T00:03/2024-02-01T00:05\n", null)]
    [InlineData("1/31/2024 23:57/2/1/2024 00:00\n2/1/2024 00:03/2/1/2024 00:05\n", null)]
    [InlineData("when;what\n31.01.2024 23:57 - 01.02.2024 00:00;bed\n01.02.2024 00:03 - 01.02.2024 00:05;bed\n", null)]
    [InlineData("2024-01-31T23:57+02:00/00:00\n2024-02-01T00:03+02:00/00:05\n", null)]
    [InlineData("2024-01-31T23:57Z/PT3M\n2024-02-01T00:03Z/PT120S\n", null)]
    [InlineData("start,end\n2024-01-31 23:57,00:00\n2024-02-01 00:03,00:05\n", "start,end")]
    [InlineData("start,duration\n1706745420,180\n1706745780,120\n", null)]
    [InlineData("start,duration\n2024-01-31 23:57,2m 60s\n2024-02-01 00:03,2 min\n", null)]
    [InlineData("start,duration\n2024-01-31 23:57,0 days 00:03:00\n2024-02-01 00:03,0 days 00:02:00\n", null)]
    [InlineData("start,duration (mm:ss)\n2024-01-31 23:57,03:00\n2024-02-01 00:03,02:00\n", null)]
    [InlineData("start,state,duration_s\n2024-01-31 23:57,on,180\n2024-02-01 00:03,on,120\n", null)]
    [InlineData("date,time,minutes\n2024-01-31,23:57,3\n2024-02-01,00:03,2\n", "date,time,+minutes")]
    [InlineData("120 180\n480 120\n", "1,+2")]
    [InlineData("1706745420 1706745600 1\n1706745780 1706745900 1\n", null)]
    public void AnIntervalMayBeOneCellOrHaveADuration(string text, string? timeColumn) =>
        Assert.Equal("111000110", States(text, Plain with { TimeColumn = timeColumn }).Picture());

    [Fact]
    public void TheUnitOfADurationIsAskedForAndLeavesTheStartAlone()
    {
        Assert.Contains("--time-format", Refusal("start,duration\n2024-01-31 23:57,3\n2024-02-01 00:03,2\n"));
        Assert.Equal(
            "111000110",
            States("start,duration\n1706745420,3\n1706745780,2\n", Plain with { TimeFormat = "min" }).Picture()
        );
    }

    [Fact]
    public void ShuffledIntervalsKeepTheirValuesAndLengths()
    {
        string[] rows =
        [
            .. Enumerable
                .Range(0, 50)
                .Select(i => $"{Start.AddMinutes(4 * i):s},{Start.AddMinutes((4 * i) + 1 + (i % 3)):s},{i + 2}\n"),
        ];
        double[] inOrder = Values("start,end,lux\n" + string.Concat(rows)).Values;
        new Random(1).Shuffle(rows);
        Assert.Equal([2, double.NaN, double.NaN, double.NaN, 3, 3], inOrder[..6]);
        Assert.Equal(inOrder, Values("start,end,lux\n" + string.Concat(rows)).Values);
    }

    private static double Reading(int hour) => 100.5 + (hour * 37 % 101);

    private static string HourlyRows(DateTime start, string row) =>
        string.Concat(
            Enumerable
                .Range(0, Hours)
                .Select(hour => (Time: start.AddHours(hour), Value: Reading(hour)))
                .Select(at =>
                    string.Format(
                        CultureInfo.InvariantCulture,
                        row + "\n",
                        at.Time,
                        at.Time.DayOfYear,
                        at.Time.Hour + 1,
                        at.Value
                    )
                )
        );
}
