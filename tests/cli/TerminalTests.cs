using System.Net;
using System.Text.RegularExpressions;
using AoiiNode.Cli.Support;

namespace AoiiNode.Cli.Tests;

public sealed class TerminalTests : IDisposable
{
    private static readonly string Office = Repo.File("examples/office.toml");

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void CompareLeadsWithMinutesFits80ColumnsAndEndsWithTheReportsVerdict()
    {
        Outcome outcome = OnATerminal("compare", Office, "--slots", "40000", "--report", _folder["r.html"]);
        string verdict = outcome.Out.Trim().Split("\n\n")[^1].Replace('\n', ' ');

        Assert.Matches("^A change is reported +[0-9.]+ min late on average, and [0-9.]+ min at worst\n", outcome.Out);
        Assert.Contains("the optimal table", verdict, StringComparison.OrdinalIgnoreCase);
        Assert.Contains($"<strong>{WebUtility.HtmlEncode(verdict)}</strong>", File.ReadAllText(_folder["r.html"]));
        AssertFits(outcome);
    }

    [Fact]
    public void TheTablesGiveTheVeryPercentageOfTheVerdict()
    {
        Outcome outcome = Aoii.Run(
            "compare",
            "--p",
            "0.95",
            "--mu",
            "0.2",
            "--slots",
            "10000",
            "--report",
            _folder["r.html"]
        );
        string lead = Regex.Match(outcome.Out, "its AoII is ([0-9.]+%) below").Groups[1].Value;

        Assert.Contains($" +{lead} ", outcome.Out);
        Assert.Contains($">+{lead}</td>", File.ReadAllText(_folder["r.html"]));
    }

    [Theory]
    [InlineData("--help")]
    [InlineData("flash --help")]
    [InlineData("compare examples/lossy.toml --slots 10000")]
    [InlineData("simulate examples/lossy.toml --slots 10000")]
    [InlineData("solve examples/garden.toml --policy greedy")]
    [InlineData("show tests/hostsim/fixtures/physical-v2.aoii")]
    [InlineData("fit examples/generated/gate.csv")]
    [InlineData("emulate examples/steady.toml --slots 2000")]
    [InlineData("solve --p0 0.2 --p1 0.3")]
    public void EverythingFits80Columns(string commandLine) =>
        AssertFits(
            OnATerminal([.. commandLine.Split(' ').Select(word => word.Contains('/') ? Repo.File(word) : word)])
        );

    [Fact]
    public void EachRecordingGetsOneLineAndVerboseGivesTheRest()
    {
        string[] Notes(params string[] more) =>
            [
                .. Aoii.Run(["solve", Office, "--policy", "greedy", .. more])
                    .Error.Split('\n')
                    .Where(line => line.Contains("history.csv")),
            ];

        Assert.Collection(
            Notes(),
            source => Assert.Contains("395 changes", source),
            light => Assert.Contains("0.975 mW", light)
        );
        Assert.Contains(Notes("--verbose"), note => note.Contains("State 1 is 'on'"));
    }

    [Fact]
    public void ALongPathIsNotBrokenAndFurtherLinesAreIndented()
    {
        string path = new('x', 90);
        Assert.Equal(
            ["Cannot read", $"  {path}", "  at all."],
            TextLayout.Wrap($"Cannot read {path} at all.", indent: 2)
        );
    }

    [Theory]
    [InlineData(0, "Planning: round 1")]
    [InlineData(0.25, "[######------------------]  25%  30 s left  Planning")]
    [InlineData(0.05, "[#-----------------------]   5%  3 min left  Planning")]
    public void TheProgressBarGivesTheTimeLeft(double share, string line) =>
        Assert.Equal(line, ProgressBar.Line("Planning: round 1", share, TimeSpan.FromSeconds(10)));

    private static void AssertFits(Outcome outcome)
    {
        string[] lines = (outcome.Out + outcome.Error).Split('\n');
        Assert.True(lines.Length > 2);
        Assert.DoesNotContain(lines, line => line.Length > 80 && line.Trim().Contains(' '));
    }

    private static Outcome OnATerminal(params string[] args)
    {
        using var output = new StringWriter { NewLine = "\n" };
        using var error = new StringWriter { NewLine = "\n" };
        var terminal = new Terminal(output, error) { Wraps = true };
        int code = Task.Run(() => App.RunAsync(args, terminal)).GetAwaiter().GetResult();
        return new Outcome(code, output.ToString(), error.ToString());
    }
}
