using System.Diagnostics;
using System.Text.RegularExpressions;
using AoiiNode.Cli.Support;
using AoiiNode.Flashing;
using AoiiNode.PolicyTables.Boards;

namespace AoiiNode.Cli.Tests.Flashing;

public class FlashFailureTests
{
    [SkippableFact]
    public void AMissingNanoffImageAndPortAreAllNamedAtOnceWithTheirFixes()
    {
        using var bench = new Bench();
        string message = Aoii.Refusal(
            bench.Command(
                bench.Paper,
                "--nanoff",
                bench["absent"],
                "--image",
                bench["absent.bin"],
                "--port",
                bench["unplugged"]
            )
        );
        Assert.Contains("dotnet tool install -g nanoff@2.5.162", message);
        Assert.Contains("Leave --image out", message);
        Assert.Contains("Plug the board in", message);
        Assert.Empty(bench.Registry.Nodes);
    }

    [SkippableFact]
    public void NanoffThreeIsRefusedByVersion()
    {
        using var bench = new Bench();
        bench.Write("banner", ".NET nanoFramework Firmware Flasher v3.0.0-preview.1+06913d2f4a\n");
        Assert.Contains("nanoff 3.0.0-preview.1 takes other options", Aoii.Refusal(bench.Command(bench.Paper)));
    }

    [SkippableTheory]
    [InlineData("gateway", "not with the application AoiiNode.Node")]
    [InlineData("truncated", "not a whole")]
    [InlineData("damaged", "not a whole")]
    [InlineData("empty", "not a whole")]
    [InlineData("zip", "Unpack it")]
    public void AWrongImageIsRefusedBeforeTheBoardIsErased(string kind, string message)
    {
        using var bench = new Bench();
        byte[] sound = Bench.Image("AoiiNode.Node");
        File.WriteAllBytes(
            bench["image.bin"],
            kind switch
            {
                "gateway" => Bench.Image("AoiiNode.Gateway"),
                "truncated" => sound[..^8],
                "damaged" => [.. sound[..^2], 1, 0],
                "zip" => [.. "PK\x03\x04"u8, .. sound],
                _ => [],
            }
        );
        Assert.Contains(message, Aoii.Refusal(bench.Command(bench.Paper, "--image", bench["image.bin"])));
        Assert.True(bench.BoardIsUntouched);
    }

    [SkippableTheory]
    [InlineData("--wifi home", "--monitor 192.168.1.20")]
    [InlineData("--monitor 192.0.2.7", "Add --wifi")]
    [InlineData("--wifi home --monitor my-pc --dry-run", "not an IPv4 address")]
    [InlineData("--wifi home --monitor 192.0.2.7:x", "with or without a port")]
    [InlineData("--wifi home --monitor 192.0.2.7", "password is missing")]
    [InlineData("--calibration 3,5=3,6", "decimal points")]
    [InlineData("--calibration 3.5=3.6,3.5=4.9", "do not describe")]
    [InlineData("--chip esp8266", "esp32-c3")]
    [InlineData("--gateway", "no use for a scenario")]
    public void BadFlagsAreRefusedBeforeTheBoardIsErased(string flags, string message)
    {
        using var bench = new Bench();
        Assert.Contains(message, Aoii.Refusal(bench.Command([bench.Paper, .. flags.Split(' ')])));
        Assert.True(bench.BoardIsUntouched);
    }

    [SkippableTheory]
    [InlineData("6002", "no other nanoFramework tool")]
    [InlineData("4001", "4 MB")]
    [InlineData("4003", "--baud 115200")]
    [InlineData("4000", "BOOT button")]
    [InlineData("9005", "--target")]
    [InlineData("9007", "internet")]
    public void AFailureOfNanoffGetsAFixHintAndRecordsNoNode(string code, string hint)
    {
        using var bench = new Bench();
        bench.Write("fail-runtime", code);
        Assert.Contains(hint, bench.Failure(bench.Paper));
        Assert.Empty(bench.Registry.Nodes);
    }

    [SkippableFact]
    public void AFileThatFailsIsCaughtThoughNanoffReportsSuccess()
    {
        using var bench = new Bench();
        bench.Write("fail-settings-b.bin", "");
        Assert.Contains(@"could not write I:\settings-b.bin", bench.Failure(bench.Paper));
        Assert.False(File.Exists(bench["application"]));
    }

    [SkippableFact]
    public void ARuntimeThatWouldNotStartTheImageIsCaught()
    {
        using var bench = new Bench();
        bench.Write(
            "natives",
            "  mscorlib v100.5.0.24, checksum 0x1549C856\n  System.Net v100.2.0.14, checksum 0x8EFB9944\n"
        );
        Assert.Contains(
            "it lacks System.Net 0x6DFA71D6. Use the --runtime-version",
            bench.Failure(bench.Paper, "--runtime-version", "1.17.0.1")
        );
        Assert.False(File.Exists(bench["application"]));
    }

    [SkippableFact]
    public void AnotherChipThanThePinsWereChosenForIsCaught()
    {
        using var bench = new Bench();
        bench.Write("detected", "ESP32_C6_THREAD");
        Assert.Contains("--chip esp32-c6", Aoii.Refusal(bench.Command(bench.Paper)));
    }

    [SkippableFact]
    public void ABoardThatIsStillBootingIsWaitedForAndASleepingOneIsExplained()
    {
        using var bench = new Bench();
        FlashTarget target = bench.Target;
        void Flash(FlashTarget board) =>
            FlashJob.ForGateway(board, bench.Data, GatewaySetup.On(Chip.Esp32)).Run(_ => { }, CancellationToken.None);
        bench.Write("booting", "");
        Flash(target);
        Assert.True(File.Exists(bench["application"]));

        Assert.Contains(
            "without --keep-runtime",
            Assert.Throws<IOException>(() => Flash(target with { KeepsRuntime = true })).Message
        );
    }

    [SkippableFact]
    public async Task StoppingEndsNanoffAndRemovesTheSecrets()
    {
        using var bench = new Bench();
        bench.Write("hang", "");
        using var stop = new CancellationTokenSource();
        Task<int> flashing = App.RunAsync(
            bench.Command(bench.Paper),
            new Terminal(TextWriter.Null, TextWriter.Null),
            stop.Token
        );
        while (!File.Exists(bench["staged"]) && !flashing.IsCompleted)
        {
            await Task.Delay(10);
        }

        await stop.CancelAsync();
        Assert.Equal(130, await flashing);
        Assert.False(Directory.Exists(StagingFolder(bench)));
        Assert.False(File.Exists(bench["flash/table.aoii"]));
    }

    [SkippableFact]
    public void ClosingTheTerminalRemovesTheSecrets()
    {
        using var bench = new Bench();
        bench.Write("hang", "");

        // Tests that are run under nohup would hand the ignored signal down.
        string[] heedingHangUp = OperatingSystem.IsLinux() ? ["env", "--default-signal=HUP"] : [];
        using Process aoii = AoiiProcess.Start(heedingHangUp, bench.Command(bench.Paper));
        Eventually.True(() => File.Exists(bench["hanging"]), () => "nanoff was never given the files");
        Assert.True(File.Exists(Path.Combine(StagingFolder(bench), "settings-a.bin")));

        Process.Start("bash", ["-c", $"kill -HUP {aoii.Id}"]).Dispose();
        aoii.WaitForExit();
        Assert.NotEqual(0, aoii.ExitCode);
        Assert.False(Directory.Exists(StagingFolder(bench)));
    }

    private static string StagingFolder(Bench bench) =>
        Regex.Match(File.ReadAllText(bench["calls"]), "--filedeployment (.*)/deploy.json").Groups[1].Value;
}
