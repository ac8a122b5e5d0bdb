using System.Runtime.Versioning;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using AoiiNode.Core;
using AoiiNode.Flashing;
using AoiiNode.HostSim.Board;
using AoiiNode.Monitoring.Receiving;
using AoiiNode.Monitoring.Storage;
using AoiiNode.PolicyTables;
using AoiiNode.PolicyTables.Boards;
using AoiiNode.PolicyTables.Planning;
using AoiiNode.PolicyTables.Tables;

namespace AoiiNode.Cli.Tests.Flashing;

[UnsupportedOSPlatform("windows")]
public class FlashTests
{
    [SkippableFact]
    public void AFlashedBoardRunsTheSolvedTableAndIsBelievedByTheMonitor()
    {
        using var bench = new Bench();
        Assert.DoesNotContain("but the scenario", bench.Flash(bench.Scenario, "--name", "hall").Error);

        Assert.Equal(Bench.Image("AoiiNode.Node"), File.ReadAllBytes(bench["application"]));
        Assert.True(new PolicyTable(bench.OnBoard(BoardSettings.TablePath)).IsPhysical);
        Assert.Equal(bench.OnBoard(BoardSettings.TablePath), TableKeptFor(bench, "hall").Data);
        Assert.Equal(bench.OnBoard(BoardSettings.MainPath), bench.OnBoard(BoardSettings.SparePath));
        byte[] frame = FirstFrame(bench);
        Assert.Equal(FrameStatus.None, Frame.Decode(frame).Status);
        Receipt receipt = new Receiver(bench.Registry.Nodes).Receive(frame, DateTimeOffset.UtcNow);
        Assert.Equal(
            (Verdict.Accepted, "hall", 3 * 3600.0),
            (receipt.Verdict, receipt.Node.Name, receipt.Node.HeartbeatSeconds)
        );
    }

    [SkippableFact]
    public void FlashingAgainKeepsTheIdAndIsBelievedThoughTheCountersStartOver()
    {
        using var bench = new Bench();
        bench.Flash(bench.Paper, "--name", "hall");
        byte[] before = FirstFrame(bench);
        bench.Flash(bench.Paper, "--name", "Hall");
        byte[] after = FirstFrame(bench);

        Assert.Equal(before[..12], after[..12]);
        var receiver = new Receiver([Assert.Single(bench.Registry.Nodes)]);
        Assert.Equal(Verdict.Accepted, receiver.Receive(before, DateTimeOffset.UtcNow).Verdict);
        Assert.Equal(Verdict.Accepted, receiver.Receive(after, DateTimeOffset.UtcNow).Verdict);
        Assert.NotEqual(Verdict.Accepted, receiver.Receive(before, DateTimeOffset.UtcNow).Verdict);
    }

    [SkippableTheory]
    [InlineData("runtime", "6000")]
    [InlineData("application", "2002")]
    public void AFailedFlashLeavesTheOldKeyValid(string step, string code)
    {
        using var bench = new Bench();
        bench.Flash(bench.Paper, "--name", "hall");
        byte[] frame = FirstFrame(bench);
        bench.Write("fail-" + step, code);

        Assert.Contains($"could not write the {step} (E{code})", bench.Failure(bench.Paper, "--name", "hall"));
        Assert.Equal(
            Verdict.Accepted,
            new Receiver(bench.Registry.Nodes).Receive(frame, DateTimeOffset.UtcNow).Verdict
        );
    }

    [SkippableFact]
    public void BoardsWithoutANameGetTheirOwnIdAndKeyButTheSameImage()
    {
        using var bench = new Bench();
        int first = (int)Aoii.Json(bench.Command(bench.Paper))["id"];
        byte[] firstKey = bench.Settings.Key();
        int second = (int)Aoii.Json(bench.Command(bench.Paper))["id"];

        Assert.Equal((1, 2, 2), (first, second, bench.Settings[Setting.NodeId]));
        Assert.NotEqual(firstKey, bench.Settings.Key());
        Assert.Equal(Bench.Image("AoiiNode.Node"), File.ReadAllBytes(bench["application"]));
    }

    [SkippableFact]
    public void SecretsReachTheBoardAndNoOutputArgumentOrFileThatOthersCanRead()
    {
        using var bench = new Bench();
        string passwordFile = bench.Write("password", "\uFEFFcorrect hörse \r\n");
        File.SetUnixFileMode(passwordFile, UnixFileMode.UserRead);
        Outcome outcome = bench.Flash(
            bench.Paper,
            "--wifi",
            "home net",
            "--monitor",
            "192.0.2.7:5000",
            "--usb-power",
            "--wifi-password-file",
            passwordFile
        );

        BoardSettings settings = bench.Settings;
        Assert.Equal("correct hörse "u8.ToArray(), settings.WifiPassword());
        Assert.Equal("home net"u8.ToArray(), settings.WifiSsid());
        Assert.Equal(
            (5000, BoardSettings.Absent, false),
            (settings[Setting.MonitorPort], settings[Setting.StoreChannel], settings.IsOn(Setting.DeepSleep))
        );

        string calls = File.ReadAllText(bench["calls"]);
        foreach (
            string secret in (string[])
                ["correct", Convert.ToHexString(settings.Key()), Convert.ToBase64String(settings.Key())]
        )
        {
            Assert.DoesNotContain(secret, outcome.Out + outcome.Error + calls, StringComparison.OrdinalIgnoreCase);
        }

        string staged = File.ReadAllText(bench["staged"]);
        Assert.Matches(@"(?m)^drwx------.* \.$", staged);
        Assert.Equal(2, Regex.Count(staged, "(?m)^-rw-------.*settings"));
        Assert.False(Directory.Exists(Regex.Match(calls, "--filedeployment (.*)/deploy.json").Groups[1].Value));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(bench.Data.RegistryFile));
        Assert.DoesNotContain("correct", File.ReadAllText(bench.Data.RegistryFile));
    }

    [SkippableFact]
    public void ADryRunChangesNothingAndShowsTheVeryCommandsOfARealOne()
    {
        using var bench = new Bench();
        JsonNode plan = Aoii.Json(bench.Command(bench.Paper, "--dry-run"));
        Assert.True(bench.BoardIsUntouched);
        Assert.False(File.Exists(bench.Data.RegistryFile));

        bench.Flash(bench.Paper);
        Assert.Equal(
            plan["commands"].AsArray().Select(command => string.Join(' ', command.AsArray().Skip(1))),
            File.ReadAllLines(bench["calls"])
                .Where(call => call != "--version")
                .Select(call => Regex.Replace(call, "aoii-flash-[^/]*", "aoii-flash-XXXXXX"))
        );
        Assert.All(plan["files"].AsArray(), file =>
            Assert.Equal((int)file["bytes"], bench.OnBoard((string)file["path"]).Length)
        );
    }

    [SkippableFact]
    public void ADryRunNeedsNoNanoffImageOrBoardAndQuotesItsCommands()
    {
        using var bench = new Bench();
        Outcome outcome = bench.Flash(
            bench.Paper,
            "--dry-run",
            "--port",
            "COM3",
            "--nanoff",
            bench["absent"],
            "--image",
            "/my boards/it's; gone.bin"
        );
        string unwrapped = Regex.Replace(outcome.Out, @"\\\n +", "");
        Assert.Contains("""--serialport COM3 --image '/my boards/it'\''s; gone.bin'""", unwrapped);
        Assert.All(outcome.Out.Split("Commands:")[1].Split("\n\n")[0].Split('\n'), line =>
            Assert.InRange(line.Length, 0, 80)
        );
        Assert.Contains(BoardSettings.TablePath, outcome.Out);
        Assert.Contains("GPIO 34 (ADC channel 6)", outcome.Out);
        Assert.Contains("warning: There is no serial port 'COM3'", outcome.Error);
    }

    [SkippableFact]
    public void AGatewayTakesTheRadioOfANodesBoardFileAndNoKey()
    {
        using var bench = new Bench();
        string board = bench.Write("board.toml", "nrf24.channel = 101\nsensor.pin = 4\ngateway.tx_pin = 17");
        bench.Flash("--gateway", "--board", board);

        Assert.Equal(Bench.Image("AoiiNode.Gateway"), File.ReadAllBytes(bench["application"]));
        Assert.Equal(
            (101, 17, 27),
            (
                bench.Settings[Setting.RadioChannel],
                bench.Settings[Setting.SensorPowerPin],
                bench.Settings[Setting.SensorPin]
            )
        );
        Assert.All(bench.Settings.Key(), part => Assert.Equal(0, part));
        Assert.Empty(bench.Registry.Nodes);
    }

    [SkippableFact]
    public void FlagsOverrideTheBoardFile()
    {
        using var bench = new Bench();
        string board = bench.Write("board.toml", "chip = 'esp32-s3'\nnrf24.channel = 90");
        bench.Flash(bench.Paper, "--board", board, "--chip", "C3", "--calibration", "4.8=5.28,3.5=3.85");

        Assert.Equal("ESP32_C3_REV3\n", File.ReadAllText(bench["runtime"]));
        Assert.Equal((90, 4), (bench.Settings[Setting.RadioChannel], bench.Settings[Setting.ClockPin]));
        Assert.Equal(1.1 * NominalAdc.VoltsAt(3000), bench.Settings[Setting.AdcHighMicrovolts] / 1e6, 4);
    }

    [SkippableFact]
    public void ATableMadeEarlierIsFlashedAsItIsButOnlyWithItsKindOfBoard()
    {
        using var bench = new Bench();
        Aoii.Json("solve", bench.Paper, "--policy", "greedy", "--out", bench["greedy.aoii"]);
        Assert.Contains("other units", Aoii.Refusal(bench.Command(bench.Scenario, "--table", bench["greedy.aoii"])));

        bench.Flash(bench.Paper, "--table", bench["greedy.aoii"]);
        Assert.Equal(File.ReadAllBytes(bench["greedy.aoii"]), bench.OnBoard(BoardSettings.TablePath));
    }

    [SkippableFact]
    public void WifiOnAScenarioWithTheCostsOfAnNrf24IsWarnedOfInMilliwatts()
    {
        using var bench = new Bench();
        string warnings = bench.Flash(bench.Scenario, "--dry-run", "--wifi", "home", "--monitor", "192.0.2.7").Error;
        Assert.Matches(@"sleeps lightly, which draws about [\d.]+ mW, but the scenario says 0.1 mW", warnings);
        Assert.Matches(@"Wi-Fi draws about \d+ mW", warnings);
    }

    [SkippableFact]
    public void AWatchdogInTheBoardFileIsShownAndReachesTheBoard()
    {
        using var bench = new Bench();
        string board = bench.Write("board.toml", "watchdog = { done_pin = 26, interval_s = 3600 }");
        Assert.Contains("GPIO 26 DONE, an interval of 3600 s", bench.Flash(bench.Paper, "--board", board).Out);
        Assert.Equal(26, bench.Settings[Setting.WatchdogPin]);
    }

    [SkippableFact]
    public void TheScenariosPathDoesNotGoOntoTheBoard()
    {
        using var bench = new Bench();
        PolicyTable table = TableFile.Read(Repo.File("tests/hostsim/fixtures/physical-v1.aoii"));
        PhysicalPlan plan = PhysicalBlock.Read(table) with { HarvestIsRecorded = true, ScenarioPath = "private/hall" };
        table = table.WithModel(PhysicalBlock.Write(plan));
        Assert.Contains("private", Encoding.Latin1.GetString(table.Data));

        FlashJob
            .ForNode(bench.Target, bench.Data, new BoardSetup(), table, "hall")
            .Run(_ => { }, CancellationToken.None);
        Assert.DoesNotContain("private", Encoding.Latin1.GetString(bench.OnBoard(BoardSettings.TablePath)));
    }

    [SkippableFact]
    public void ATableAbove20KiBGetsAWarningAndOneAbove32KiBIsRefused()
    {
        using var bench = new Bench();
        TableDraft draft = PaperTable.Draft(new Model(), maxAge: 1, _ => [Run.Of(0, SlotAction.Idle)]);
        int bareBytes = TableWriter.Write(draft).Data.Length;
        bool IsWarnedOf(int bytes)
        {
            PolicyTable table = TableWriter.Write(draft with { Model = new byte[bytes - bareBytes] });
            FlashJob job = FlashJob.ForNode(bench.Target, bench.Data, new BoardSetup(), table, name: null);
            return job.Cautions().Any(caution => caution.Contains("heap", StringComparison.Ordinal));
        }

        Assert.False(IsWarnedOf(20 * 1024));
        Assert.True(IsWarnedOf((20 * 1024) + 1));
        Assert.Throws<Common.BadInputException>(() => IsWarnedOf((32 * 1024) + 1));
    }

    // The monitor takes the node's time zone from this copy.
    private static PolicyTable TableKeptFor(Bench bench, string name)
    {
        var tables = new TableFolder(bench.Data);
        return tables.Find(tables.ReadAssignments()[bench.Registry.Find(name).Key.Fingerprint].Flashed.Value);
    }

    // Boots the real firmware on the files that reached the board.
    private static byte[] FirstFrame(Bench bench)
    {
        var air = new Air();
        var frames = new List<byte[]>();
        air.Sent += frames.Add;
        var board = new VirtualBoard(new BoardSetup(), air);
        board.Install(bench.OnBoard(BoardSettings.MainPath), new PolicyTable(bench.OnBoard(BoardSettings.TablePath)));
        using var running = new BackgroundBoard(board, Node.Program.Main);
        running.RunFor(TimeSpan.FromMinutes(10));
        return frames[0];
    }
}
