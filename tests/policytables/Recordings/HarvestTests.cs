using AoiiNode.Common;
using AoiiNode.PolicyTables.Recordings;
using AoiiNode.PolicyTables.Scenarios;
using static AoiiNode.PolicyTables.Tests.Recordings.Files;

namespace AoiiNode.PolicyTables.Tests.Recordings;

public class HarvestTests
{
    [Theory]
    [InlineData(';', "0|1234,5|-0,5")]
    [InlineData(';', "0|1.234,5|0,5-")]
    [InlineData(';', "0,000|1\u00A0234,500|\u22120,500")]
    [InlineData(',', "0|\"1,234.5\"|(0.5)")]
    [InlineData(',', "0|\"1234,5\"|\"-0,5\"")]
    [InlineData('\t', "0e0|1.2345E+03|-5e-1")]
    [InlineData('\t', "0|1'234.5|-.5")]
    [InlineData(',', "0 lx|1234.5 lx|-0.5 lx")]
    public void AnyUsualNumberIsReadAndANegativeOneIsNoHarvest(char separator, string cells) =>
        Assert.Equal([0, 1234.5, 0], Values(Column("light", cells, separator)).Values);

    [Theory]
    [InlineData("950|1.200|800", "--decimal")]
    [InlineData("1.5|2.5|3,5", "line 4")]
    [InlineData("900 lx|800 lx|1.2 mW", "line 4")]
    [InlineData("900|about 800|700", "--missing")]
    public void ANumberInDoubtIsRefused(string cells, string expected) =>
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => Values(Column("light", cells, ';'))).Message);

    [Fact]
    public void TheDecimalMarkCanBeGiven() =>
        Assert.Equal(
            [950, 1200, 800],
            Values(Column("light", "950|1.200|800", ';'), Plain with { DecimalMark = "comma" }).Values
        );

    [Theory]
    [InlineData("Light (lx)", null, ValueUnit.Lux, 6)]
    [InlineData("Power (m W)", null, ValueUnit.Milliwatts, 6)]
    [InlineData("Irradiance [W m-2]", null, ValueUnit.WattsPerSquareMetre, 6)]
    [InlineData("solar_w_m2", null, ValueUnit.WattsPerSquareMetre, 6)]
    [InlineData("GS_10", null, ValueUnit.WattsPerSquareMetre, 1000)]
    [InlineData("GHI (Wh/m^2)", null, ValueUnit.WattsPerSquareMetre, 360)]
    [InlineData("power_mW", null, ValueUnit.Milliwatts, 6)]
    [InlineData("power (µW)", null, ValueUnit.Milliwatts, 0.006)]
    [InlineData("brightness", null, ValueUnit.Unknown, 6)]
    [InlineData("brightness", "W/m²", ValueUnit.WattsPerSquareMetre, 6)]
    public void TheUnitComesFromTheHeaderOrTheUser(string name, string? given, ValueUnit unit, double converted)
    {
        ValueSeries series = Values(Column(name, "6|0|2"), Plain with { Unit = given });
        Assert.Equal(unit, series.Unit);
        Assert.Equal(converted, series.Values[0], 1e-9);
    }

    [Fact]
    public void ALongerSlotHoldsTheMeanAndAShorterOneTheReading()
    {
        Assert.Equal([3, 8], Values(Column("lux", "2|4|NA|8"), slotSeconds: 120).Values);
        Assert.Equal(
            [2, 2, 4, 4, double.NaN, double.NaN, 8, 8],
            Values(Column("lux", "2|4|NA|8"), slotSeconds: 30).Values
        );
    }

    [Fact]
    public void AGapIsFilledFromItsOwnTimeOfDay()
    {
        double[] days = [.. Enumerable.Range(0, 72).Select(hour => hour % 24 is >= 8 and < 16 ? 100.0 : 0)];
        var series = new ValueSeries(
            [.. days.Select((light, hour) => hour is >= 20 and < 36 ? double.NaN : light)],
            3600,
            ValueUnit.Lux
        );
        Assert.Equal(days, series.Filled());
        Assert.Equal(days.Average(), series.Mean(), 1e-9);
    }

    [Fact]
    public void SuspectReadingsAreWarnedOf()
    {
        ValueSeries marked = Values(Column("lux", "20|65535|40"));
        Assert.Equal([20, double.NaN, 40], marked.Values);
        Assert.Contains("65535", marked.Remarks.Warned());
        Assert.Contains("as low as -99", Values(Column("lux", "20|-99|40")).Remarks.Warned());
        Assert.Contains("more than the sun", Values(Column("GHI", "20|8888|40")).Remarks.Warned());
        Assert.Contains(
            "energy meter",
            Values(Column("solar", string.Join('|', Enumerable.Range(0, 99).Select(i => i * i)))).Remarks.Warned()
        );
    }

    [Theory]
    [InlineData("W/m2", null, 20.0, null, 20)]
    [InlineData("lux", null, 20.0, 100.0, 0.2)]
    [InlineData("mW", null, null, null, 100)]
    [InlineData("x", 2.0, null, null, 1)]
    public void TheHarvestIsScaledToAMeanOrByAPanel(
        string name,
        double? mean,
        double? areaCm2,
        double? lumensPerWatt,
        double firstMilliwatts
    )
    {
        using var folder = new TempFolder();
        var harvest = new Harvest
        {
            Trace = new TraceFile(folder.Write("light.csv", Column(name, "100|300"))),
            MeanMilliwatts = mean,
            PanelAreaCm2 = areaCm2,
            PanelEfficiency = areaCm2 is null ? null : 0.1,
            LumensPerWatt = lumensPerWatt,
        };
        Assert.Equal(firstMilliwatts, HarvestPower.Read(harvest, 60).Values[0], 1e-9);
    }

    [Fact]
    public void APanelUnderAnUnknownUnitNamesTheKey()
    {
        using var folder = new TempFolder();
        var harvest = new Harvest
        {
            Trace = new TraceFile(folder.Write("a.csv", Column("x", "1|3"))) { Section = "harvest" },
            PanelAreaCm2 = 1,
            PanelEfficiency = 0.1,
        };
        Assert.Contains(
            "unit = \"lux\" in [harvest]",
            Assert.Throws<BadInputException>(() => HarvestPower.Read(harvest, 60)).Message
        );
    }

    private static string Column(string name, string cells, char separator = ',') =>
        $"time{separator}{name}\n"
        + string.Concat(cells.Split('|').Select((cell, i) => $"{Start.AddMinutes(i):s}{separator}{cell}\n"));
}
