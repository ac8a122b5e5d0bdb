using System.Text.Json.Nodes;

namespace AoiiNode.Cli.Tests;

public sealed class PhysicalTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ATableIsSolvedShownAndSimulatedAtItsPredictedValue()
    {
        string table = _folder["T.aoii"];
        JsonNode solved = Aoii.Json("solve", Scenario("mean_mw = 0.8"), "--q", "0.9", "--out", table);
        JsonNode simulated = Aoii.Json("simulate", table, "--runs", "40");

        Assert.Equal(new FileInfo(table).Length, (long)solved["tableBytes"]);
        Assert.InRange((double)solved["lowerBound"], 0.5 * (double)solved["aoii"], (double)solved["aoii"]);
        Assert.Equal((double)solved["aoii"], (double)simulated["aoii"], 2 * (double)simulated["ci95"]);
        Assert.Equal(0.9, (double)Aoii.Json("show", table)["model"]["q"]);
        Assert.Contains("while the source is on", Aoii.Run("show", table).Out);
    }

    [Fact]
    public void CompareListsAllPoliciesAndWhatMoreHardwareBuys()
    {
        JsonNode result = Aoii.Json(
            "compare",
            Scenario("mean_mw = 0.8"),
            "--slots",
            "300000",
            "--out",
            _folder["best.aoii"]
        );
        var aoii = result["policies"]
            .AsArray()
            .ToDictionary(policy => (string)policy["name"], policy => (double)policy["aoii"]);

        Assert.Equal(["optimal", "aoi", "greedy", "periodic", "battery-rule", "day-night"], aoii.Keys);
        Assert.True(aoii["greedy"] > 5 * aoii["optimal"], "a board that wakes every slot starves");
        Assert.True(
            (double)result["upgrades"].AsArray().Single(upgrade => (double)upgrade["harvestFactor"] == 2)["aoii"]
                < aoii["optimal"] / 2
        );
        Assert.Equal((string)result["best"], (string)Aoii.Json("show", _folder["best.aoii"])["policy"]);
    }

    [Fact]
    public void ATableFindsItsRecordingsAgainOrSaysHowToNameThem()
    {
        _folder.Write(
            "light.csv",
            "time,lux\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 240)
                        .Select(hour => $"{1_700_000_000 + (3600 * hour)},{(hour % 24 < 10 ? 300 : 0)}\n")
                )
        );
        (string scenario, string table) = (Scenario("trace = \"light.csv\"\nmean_mw = 0.8"), _folder["T.aoii"]);
        Aoii.Json("solve", scenario, "--policy", "greedy", "--out", table);
        JsonNode before = Aoii.Json("simulate", table, "--slots", "1440", "--csv", _folder["slots.csv"]);
        File.Move(scenario, _folder["moved.toml"]);

        Assert.Contains("--scenario", Aoii.Refusal("simulate", table));
        Assert.Equal(
            before.ToJsonString(),
            Aoii.Json(
                    "simulate",
                    table,
                    "--slots",
                    "1440",
                    "--csv",
                    _folder["again.csv"],
                    "--scenario",
                    _folder["moved.toml"]
                )
                .ToJsonString()
        );
        string[] harvest = [.. File.ReadLines(_folder["slots.csv"]).Select(line => line.Split(',')[5])];
        Assert.Equal(("harvest_mw", "0", 1441), (harvest[0], harvest[1000], harvest.Length));
    }

    [Fact]
    public void AHarvestBelowTheSleepCurrentIsSaidNotToSustainItself()
    {
        Outcome outcome = Aoii.Run("solve", Scenario("mean_mw = 0.05"), "--policy", "greedy", "--json");

        Assert.Contains("cannot sustain itself", outcome.Error);
        Assert.False((bool)JsonNode.Parse(outcome.Out)["sustainable"]);
    }

    [Fact]
    public void WhatBelongsToThePapersUnitsIsRefused()
    {
        string scenario = Scenario("mean_mw = 0.8");
        Aoii.Json("solve", "--out", _folder["paper.aoii"]);

        Assert.Contains("--method", Aoii.Refusal("solve", scenario, "--method", "rvi"));
        Assert.Contains("different units", Aoii.Refusal("simulate", _folder["paper.aoii"], "--scenario", scenario));
    }

    private string Scenario(string harvest) =>
        _folder.Write("room.toml", Rooms.Scenario("p0 = 0.9969\np1 = 0.9884", harvest));
}
