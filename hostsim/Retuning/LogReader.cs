using AoiiNode.Common;
using AoiiNode.Monitoring.Storage;

namespace AoiiNode.HostSim.Retuning;

/// <summary>Reads one node's rows from the monitor's two logs ("The log" in docs/monitor.md).</summary>
internal static class LogReader
{
    private const string UseTheOriginal = "Use the monitor's own file, and not a copy that a spreadsheet has saved.";

    // A power cut tears a row now and then, and a running monitor may be writing the last.
    private const int TornRows = 2;
    private const double TornShare = 0.02;

    public static NodeLog Read(string name, string readingsPath, string telemetryPath, CancellationToken cancellation)
    {
        var log = new NodeLog();
        ReadRows(name, readingsPath, ReadingRows.Header, row => AddReading(log, row), cancellation);
        if (log.RunsBackwards)
        {
            throw new BadInputException($"The rows of '{readingsPath}' are not oldest first. {UseTheOriginal}");
        }

        ReadRows(name, telemetryPath, TelemetryRows.Header, row => AddCounters(log, row), cancellation);
        return log;
    }

    private static bool AddReading(NodeLog log, LogRow row)
    {
        if (
            row.Time("heard_at") is DateTime heardAt
            && row.Time("last_changed") is DateTime sampledAt
            && row.Count("state") is uint state and <= 1
        )
        {
            log.Add(new LogEntry(heardAt, sampledAt, (int)state, row.Number("battery_v")));
            return true;
        }

        return row.Text("state") == ReadingRows.Unavailable;
    }

    private static bool AddCounters(NodeLog log, LogRow row)
    {
        if (
            row.Time("heard_at") is DateTime heardAt
            && row.Count("epoch") is uint epoch
            && row.Count("sends") is uint sends
            && row.Count("wakes") is uint wakes
            && row.Count("samples") is uint samples
        )
        {
            uint? harvested = row.Number("panel_uw") is null ? null : row.Count("harvested_mj");
            log.Add(heardAt, new Counters(epoch, sends, wakes, samples, harvested));
            return true;
        }

        return false;
    }

    /// <param name="take">Is given each whole row of the node, and says whether it could read it.</param>
    private static void ReadRows(
        string name,
        string path,
        string header,
        Func<LogRow, bool> take,
        CancellationToken cancellation
    )
    {
        if (!File.Exists(path))
        {
            return;
        }

        using var reader = new StreamReader(InputFile.OpenUnguarded(path, "log"));
        if (reader.Peek() >= 0 && !StartsWith(reader, header))
        {
            throw new BadInputException($"'{path}' is not a log, whose first line is {header}. {UseTheOriginal}");
        }

        // Only the first cell, the node's name, can hold a comma. Columns that someone has added are passed over.
        string start = CsvLog.Cell(name) + ",";
        int versionColumn = header.Count(',') - 1;
        string[] columns = (header + reader.ReadLine()).Split(',')[1..];
        int rows = 0;
        int unreadable = 0;
        int? firstUnreadableLine = null;
        for (int number = 2; reader.ReadLine() is string line; number++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!line.StartsWith(start, StringComparison.Ordinal))
            {
                continue;
            }

            rows++;
            string[] cells = line[start.Length..].Split(',');
            bool isWhole = cells.Length == columns.Length && cells[versionColumn].Length > 0;
            if (!isWhole || !take(new LogRow(columns, cells)))
            {
                unreadable++;
                firstUnreadableLine ??= number;
            }
        }

        if (unreadable > TornRows + (TornShare * rows))
        {
            throw new BadInputException(
                $"{unreadable:N0} of the node's {rows:N0} rows in '{path}' cannot be read, "
                    + $"the first in line {firstUnreadableLine}. {UseTheOriginal}"
            );
        }
    }

    // Reads no further than the text, since another kind of file may have no line ends at all.
    private static bool StartsWith(StreamReader reader, string text)
    {
        char[] start = new char[text.Length];
        return start.AsSpan(0, reader.ReadBlock(start)).SequenceEqual(text);
    }
}
