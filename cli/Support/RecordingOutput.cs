using AoiiNode.Common;
using AoiiNode.PolicyTables.Recordings;

namespace AoiiNode.Cli.Support;

/// <summary>Shows how the reading of a recording goes, and what it assumed.</summary>
internal static class RecordingOutput
{
    public static ReadWatch Watch(this Terminal terminal, CancellationToken cancellation) =>
        new(terminal.Progress, cancellation);

    /// <summary>The one line that a recording of the source always gets.</summary>
    public static string Summary(this StateSeries series, string path)
    {
        int changes = StateSeries.ChangesIn(series.States);
        string length = Duration.Describe(series.States.Length * series.SlotSeconds);
        return $"Read {Path.GetFileName(path)}: {length} with {Wording.Count(changes, "change")}";
    }

    /// <summary>The one line that a recording of the harvest always gets.</summary>
    public static string Summary(this ValueSeries series, string path)
    {
        string length = Duration.Describe(series.Values.Length * series.SlotSeconds);
        return $"Read {Path.GetFileName(path)}: {length} of harvest, {series.Mean():G3} mW on average";
    }

    /// <summary>The warnings, and with --verbose what was assumed as well.</summary>
    public static void Report(this Terminal terminal, Remarks remarks)
    {
        foreach (string assumption in terminal.IsVerbose ? remarks.Assumptions : [])
        {
            terminal.Note("note: " + assumption);
        }

        foreach (string warning in remarks.Warnings)
        {
            terminal.Warn(warning);
        }
    }
}
