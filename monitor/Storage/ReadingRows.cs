using System.Globalization;
using AoiiNode.Monitoring.Nodes;
using AoiiNode.Monitoring.Receiving;

namespace AoiiNode.Monitoring.Storage;

/// <summary>
/// Accepted frames as rows shaped like a Home Assistant history export ("The log" in docs/monitor.md).
/// </summary>
internal static class ReadingRows
{
    public const string Header =
        "entity_id,state,last_changed,heard_at,slot_s,battery_percent,battery_v,link_quality,aoii_log";

    /// <summary>The state in the row that marks an overdue node's silence.</summary>
    public const string Unavailable = "unavailable";

    private const int Version = 1;

    // Counted from the end, since a name may hold commas.
    private static readonly Index HeardAtColumn = ^6;

    /// <param name="before">The node's state until this frame.</param>
    public static string Of(string name, NodeState? before, NodeState state)
    {
        CultureInfo invariant = CultureInfo.InvariantCulture;
        string entity = CsvLog.Cell(name);
        string times = $"{CsvLog.Time(state.SampledAt)},{CsvLog.Time(state.HeardAt)}";
        string battery = string.Create(invariant, $"{state.BatteryPercent},{state.BatteryVolts}");
        string figures = string.Create(invariant, $"{state.SlotSeconds},{battery},{state.LinkQuality:0.###}");
        string row = $"{entity},{state.Frame.Sample},{times},{figures},{Version}\n";
        if (before?.IsOverdueAt(state.HeardAt) != true)
        {
            return row;
        }

        // Without this row a reader would count the silence as time spent in the last state.
        return $"{entity},{Unavailable},{CsvLog.Time(before.HeardAt.AddMilliseconds(1))},,,,,,{Version}\n{row}";
    }

    /// <summary>The rows of frames that reached the journal, and not the log, before the monitor was cut off.</summary>
    public static string MissingFrom(string[] lastRows, List<NodeState> journal, NodeRegistry registry)
    {
        DateTimeOffset? loggedUntil = lastRows.Max(HeardAt);
        Dictionary<int, NodeRecord> nodes = registry.Nodes.ToDictionary(node => node.Id);
        Dictionary<int, NodeState> latest = [];
        List<string> rows = [];
        foreach (NodeState state in journal)
        {
            if (state.HeardAt > loggedUntil && nodes.TryGetValue(state.Frame.NodeId, out NodeRecord? node))
            {
                rows.Add(Of(node.Name, latest.GetValueOrDefault(node.Id), state));
            }

            latest[state.Frame.NodeId] = state;
        }

        return string.Concat(rows);
    }

    private static DateTimeOffset? HeardAt(string row)
    {
        string[] cells = row.Split(',');
        string cell = cells.Length > HeardAtColumn.Value ? cells[HeardAtColumn] : "";
        return DateTimeOffset.TryParse(cell, CultureInfo.InvariantCulture, out DateTimeOffset time) ? time : null;
    }
}
