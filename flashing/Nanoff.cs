using System.Diagnostics;
using System.Text.RegularExpressions;
using AoiiNode.Common;

namespace AoiiNode.Flashing;

/// <summary>Runs nanoFramework's flasher.</summary>
internal sealed partial class Nanoff(string program)
{
    /// <summary>The release whose source the options and messages follow.</summary>
    public const string Version = "2.5.162";

    // On a line of its own, to be copied. nanoff is built for .NET 8, which a user of aoii need not have.
    private const string Install =
        $"\n  dotnet tool install -g nanoff@{Version} --allow-roll-forward --allow-downgrade";

    /// <summary>
    /// nanoff's code for a failure, such as E6000. It is read from the text, as Unix keeps 8 bits of an exit code.
    /// </summary>
    public static string ErrorCodeOf(ProcessResult run) =>
        ErrorCode().Matches(run.Output) is [.., var last] ? last.Groups[1].Value : $"exit code {run.ExitCode}";

    public void CheckInstalled(CancellationToken cancellation)
    {
        ProcessResult run = Run(["--version"], echo: null, cancellation);
        Match version = Banner().Match(run.Output);
        if (version.Success && version.Groups["major"].Value != "2")
        {
            throw new BadInputException(
                $"nanoff {version.Groups["all"]} takes other options than version 2, which aoii drives. "
                    + $"Change to it with:{Install}"
            );
        }

        if (run.ExitCode != 0)
        {
            string firstLine = run.Output.Trim().Split('\n')[0].Trim();
            throw new BadInputException($"'{program}' does not start: {firstLine} Install it anew with:{Install}");
        }
    }

    /// <param name="echo">Is given each line that nanoff prints, as it comes.</param>
    public ProcessResult Run(IEnumerable<string> arguments, Action<string>? echo, CancellationToken cancellation) =>
        ChildProcess.Run(new ProcessStartInfo(program, arguments), echo, cancellation)
        ?? throw new BadInputException(
            $"Cannot run '{program}', the nanoFramework flasher. "
                + $"Give its path with --nanoff, or install it with:{Install}"
        );

    // Version 2 answers --version with "nanoff 2.5.162", version 3 with its full name and "v3.0.0-preview.1".
    [GeneratedRegex(@"(?:nanoff |Firmware Flasher v)(?<all>(?<major>\d+)\.[\w.-]+)")]
    private static partial Regex Banner();

    [GeneratedRegex(@"(?:^|Error )(E\d{4})\b", RegexOptions.Multiline)]
    private static partial Regex ErrorCode();
}
