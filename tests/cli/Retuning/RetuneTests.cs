using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using AoiiNode.Cli.Commands.Retuning;
using AoiiNode.HostSim.Retuning;
using AoiiNode.Monitoring;
using AoiiNode.PolicyTables.Planning;
using AoiiNode.PolicyTables.Scenarios;

namespace AoiiNode.Cli.Tests.Retuning;

public class RetuneTests
{
    [Fact]
    public void ABetterTableIsQueuedAndWhatWasLearnedOpensAsAScenario()
    {
        using var site = new MonitoredSite(days: 15);
        JsonNode result = Aoii.Json(site.Retune("--push", "--save", site["learned.toml"]));
        Assert.Equal("replace", (string)result["decision"]);
        Assert.InRange((double)result["trial"]["plannedAoii"], 0, (double)result["trial"]["runningAoii"] / 2);
        Assert.Equal((string)result["table"], QueuedOn(site));

        Deployment learned = Deployment.Load((PhysicalScenario)ScenarioReader.Read(site["learned.toml"]));
        double Found(string key) => (double)result["estimates"][key]["found"];
        Assert.Equal(Found("harvestMw"), learned.Light.Mean(), 0.02);
        Assert.Equal(Found("sleepMw"), learned.Scenario.Costs.SleepMilliwatts, 0.001);
        Assert.InRange(1 / (1 - learned.Source.P1) / Found("onMinutes"), 0.7, 1.4);
        Assert.True(learned.RecordedTogether);
    }

    [Fact]
    public void TheMonitorRetunesWhenANodeIsDueAndRemembersThatAcrossARestart()
    {
        using var site = new MonitoredSite(days: 15);
        List<Notice> notices = [];
        void LookAfter(int days) =>
            new RetuneService(site.Folder, site.Folder.LogFile, notices.Add).RetuneDueNodes(
                site.UtcNow.AddDays(days),
                CancellationToken.None
            );

        LookAfter(0);
        Assert.Contains("replace. On 7 days that it had not seen", Assert.Single(notices).Text);
        Assert.Contains($",replace,{QueuedOn(site)},", File.ReadAllLines(RetuneJournal.PathIn(site.Folder))[1]);

        // First a table is on its way, and then the week is not over.
        LookAfter(8);
        Aoii.Json("push", "--cancel", "--node", MonitoredSite.Name, "--data", site.Folder.Root);
        LookAfter(6);
        Assert.Single(notices);

        File.WriteAllText(site.Folder.TelemetryFile, "not a log\n");
        LookAfter(8);
        Assert.True(notices[1].IsWarning);
        Assert.Contains(",fail,", File.ReadAllLines(RetuneJournal.PathIn(site.Folder))[2]);
    }

    [Fact]
    public void WithTooLittleHistoryItShowsWhatItHasAndSaysHowMuchMoreItNeeds()
    {
        using var site = new MonitoredSite(days: 4);
        Outcome outcome = Aoii.Run(site.Retune("--push"));
        Assert.Equal(0, outcome.ExitCode);
        Assert.Contains("Sleep power", outcome.Out);
        Assert.Contains("10 more days", outcome.Out.ReplaceLineEndings(" "));
        Assert.Null(QueuedOn(site));
        Assert.Contains("nothing to write yet", Aoii.Refusal(site.Retune("--save", site["learned.toml"])));

        File.Delete(site.Folder.TelemetryFile);
        Assert.Equal(14, (int)Aoii.Json(site.Retune())["daysNeeded"]);
    }

    [Fact]
    public void TheFilesHoldWhatTheEmulatorsLogHoldsHoweverTheyAreSaved()
    {
        using var site = new MonitoredSite(days: 3);
        foreach (string path in (string[])[site.Folder.LogFile, site.Folder.TelemetryFile])
        {
            string[] lines = File.ReadAllLines(path);
            string other = lines[^1].Replace("desk", "hall", StringComparison.Ordinal);
            File.WriteAllText(path, string.Join("\r\n", [.. lines, other, lines[^1][..^4]]), Encoding.Unicode);
        }

        NodeLog read = LogReader.Read(MonitoredSite.Name, site.Folder.LogFile, site.Folder.TelemetryFile, default);
        static (int, double?, Counters, long) Figures(LogEntry entry) =>
            (
                entry.State,
                entry.Volts,
                entry.Counters,
                (long)Math.Round((entry.HeardAt - entry.SampledAt).TotalSeconds)
            );
        Assert.NotEmpty(read.Entries);
        Assert.Equal(site.Log.Entries.Select(Figures), read.Entries.Select(Figures));
    }

    [Theory]
    [InlineData(@"T(\d\d:[\d:.]+)Z", " $1+00:00")]
    [InlineData(@"(?m),(\d+)(?=,|$)", ",$1.0")]
    [InlineData("(?m)(?<=.)$", ",note")]
    [InlineData(@"(?s)(?<=\A[^\n]*\n).+", "$0$0")]
    public void LogsThatAScriptHasRewrittenGiveTheSameEstimates(string pattern, string replacement)
    {
        using var site = new MonitoredSite(days: 3);
        string clean = Aoii.Json(site.Retune()).ToJsonString();
        foreach (string path in (string[])[site.Folder.LogFile, site.Folder.TelemetryFile])
        {
            string text = File.ReadAllText(path);
            Assert.Matches(pattern, text);
            File.WriteAllText(path, Regex.Replace(text, pattern, replacement));
        }

        Assert.Equal(clean, Aoii.Json(site.Retune()).ToJsonString());
    }

    [Fact]
    public void ALogThatIsSortedAnewOrPartlyUnreadableIsRefused()
    {
        using var site = new MonitoredSite(days: 3);
        string[] lines = File.ReadAllLines(site.Folder.LogFile);

        File.WriteAllLines(site.Folder.LogFile, [lines[0], .. Enumerable.Reverse(lines[1..])]);
        Assert.Contains("not oldest first", Aoii.Refusal(site.Retune()));

        IEnumerable<string> localDates = lines[10..]
            .Select(line => Regex.Replace(line, @"2026-03-(\d\d)T", "$1.03.2026 "));
        File.WriteAllLines(site.Folder.LogFile, [.. lines[..10], .. localDates]);
        Assert.Contains("the first in line 11", Aoii.Refusal(site.Retune()));
    }

    [Fact]
    public void MistakesAreRefusedAndNoInputIsOverwritten()
    {
        using var site = new MonitoredSite(days: 1);
        Aoii.Json("solve", "--out", site["paper.aoii"]);
        Assert.Contains("physical units", Aoii.Refusal(site.Retune("--table", site["paper.aoii"])));
        Assert.Contains("does not exist", Aoii.Refusal(site.Retune("--log", site["none.csv"])));
        Assert.Contains("not a log", Aoii.Refusal(site.Retune("--log", site["world.toml"])));
        Assert.Contains("hall", Aoii.Refusal("retune", "hall", "--data", site.Folder.Root));

        string[] emulate = ["emulate", site["world.toml"], "--table", site["slow.aoii"], "--retune"];
        Assert.Contains("Leave one out", Aoii.Refusal([.. emulate, "--push", site["slow.aoii"]]));

        File.Copy(site.Folder.LogFile, site["a-source.csv"]);
        string[][] clashes =
        [
            ["--out", site.Folder.LogFile],
            ["--out", site.Folder.RegistryFile],
            ["--save", site.Folder.TelemetryFile],
            ["--save", site["a.toml"], "--log", site["a-source.csv"]],
            ["--save", site["b.toml"], "--out", site["b-harvest.csv"]],
        ];
        Assert.All(clashes, flags => Assert.Contains("Cannot write", Aoii.Refusal(site.Retune(flags))));
    }

    [Fact]
    public void TheEmulatedLoopStartsFromTheStarterAndItsTableReachesTheNode()
    {
        using var site = new MonitoredSite(days: 1);
        string truth = File.ReadAllText(site["world.toml"])
            .Replace("wake_mj = 150", "wake_mj = 300", StringComparison.Ordinal);
        File.WriteAllText(site["truth.toml"], truth);
        string[] start = ["--flashed-with", site["world.toml"], "--table", site["slow.aoii"]];
        JsonNode result = Aoii.Json([
            "emulate",
            site["truth.toml"],
            .. start,
            "--retune",
            "--slots",
            $"{18 * 1440}",
            "--csv",
            site["slots.csv"],
        ]);

        JsonNode retune = Assert.Single(result["retunes"].AsArray());
        Assert.Equal(350, (double)retune["estimates"]["wakeAndSampleMj"]["assumed"]);
        Assert.Equal(
            ((string)retune["table"], "done"),
            ((string)result["push"]["table"], (string)result["push"]["state"])
        );

        string[][] slots = [.. File.ReadLines(site["slots.csv"]).Skip(1).Select(line => line.Split(','))];
        int SamplesOn(int day) => slots.Skip(day * 1440).Take(1440).Count(slot => slot[6] == "1");
        Assert.InRange(SamplesOn(17), 2 * SamplesOn(10), 1440);
    }

    private static string QueuedOn(MonitoredSite site) =>
        Station.Peek(site.Folder, site.UtcNow)[0].Push?.ToJson()["table"].GetValue<string>();
}
