using System.Diagnostics;
using System.Net;
using System.Net.NetworkInformation;
using System.Runtime.Versioning;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace AoiiNode.Cli.Tests.Manual;

/// <summary>Runs the commands of docs/first-reading.md in bash, as they are printed.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class TutorialTests : IDisposable
{
    // Only keeps a failure from hanging.
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(5);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task TheFirstTutorialBringsAReadingToTheBroker()
    {
        Skip.If(OperatingSystem.IsWindows(), "The tutorial is written for bash");
        Skip.IfNot(
            IsInstalled("mosquitto") && IsInstalled("mosquitto_sub"),
            "Mosquitto is not installed (Debian: apt-get install mosquitto mosquitto-clients)"
        );
        string[] steps = ShellBlocks("docs/first-reading.md");
        string script = string.Concat(steps[1..]);
        Skip.If(NamesAPortInUse(script), "Another program is using one of the tutorial's ports");

        // Packing and installing is slow, and .ci/tool tests it. This build stands in for the installed tool.
        Assert.StartsWith(steps[0], ShellBlocks("docs/install.md")[0]);
        _folder.Write("aoii", $"#!/bin/sh\nexec dotnet '{Aoii.Dll}' \"$@\"\n");
        File.SetUnixFileMode(_folder["aoii"], UnixFileMode.UserRead | UnixFileMode.UserExecute);

        Outcome outcome = await RunInBash(script);

        Assert.True(outcome.ExitCode == 0, outcome.Out + outcome.Error);
        string published = Assert.Single(outcome.Out.Split('\n'), line => line.StartsWith('{'));
        JsonNode reading = JsonNode.Parse(published);
        Assert.Equal("emulated", (string)reading["name"]);
        Assert.InRange((int)reading["state"], 0, 1);
        Assert.Matches(@"emulated +1 +(on|off) ", outcome.Out);
        Assert.False(Directory.Exists(_folder["demo"]));
    }

    private static string[] ShellBlocks(string page) =>
        [
            .. Regex
                .Matches(File.ReadAllText(Repo.File(page)), "```sh\n(.*?)```", RegexOptions.Singleline)
                .Select(block => block.Groups[1].Value),
        ];

    private static bool IsInstalled(string program) =>
        $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin"
            .Split(':')
            .Any(folder => File.Exists(Path.Combine(folder, program)));

    private static bool NamesAPortInUse(string script)
    {
        var network = IPGlobalProperties.GetIPGlobalProperties();
        IPEndPoint[] taken = [.. network.GetActiveTcpListeners(), .. network.GetActiveUdpListeners()];
        return taken.Any(listener => Regex.IsMatch(script, $@"127\.0\.0\.1:{listener.Port}\b"));
    }

    private async Task<Outcome> RunInBash(string script)
    {
        // The first command that fails ends the script, and takes the background jobs with it.
        const string StopOnFailure = "set -e\ntrap 'tail demo/*.log; kill $(jobs -p)' ERR\n";
        var start = new ProcessStartInfo("bash", ["-c", StopOnFailure + script])
        {
            WorkingDirectory = _folder.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["PATH"] = $"{_folder.Root}:{start.Environment["PATH"]}";

        using Process bash = Process.Start(start);
        Task<string> output = bash.StandardOutput.ReadToEndAsync();
        Task<string> error = bash.StandardError.ReadToEndAsync();
        try
        {
            await bash.WaitForExitAsync().WaitAsync(Limit);
        }
        finally
        {
            bash.Kill(entireProcessTree: true);
        }

        return new Outcome(bash.ExitCode, await output, await error);
    }
}
