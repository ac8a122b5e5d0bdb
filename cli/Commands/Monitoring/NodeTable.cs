using AoiiNode.Cli.Support;
using AoiiNode.Monitoring;
using AoiiNode.Monitoring.Nodes;
using AoiiNode.Monitoring.Replies;
using Spectre.Console;

namespace AoiiNode.Cli.Commands.Monitoring;

/// <summary>Nodes in words, for the live table, the stream of lines and <c>aoii nodes</c>.</summary>
internal static class NodeTable
{
    private const string Unknown = "-";

    private static readonly NodeRow Headings = new(
        "Node",
        ["Id", "State", "Age", "Battery", "Link", "Heard"],
        ["Notes"]
    );

    public static string NoNodes(DataFolder folder) =>
        $"No nodes are known in '{folder.Root}' yet. "
        + "'aoii flash' adds a board, and 'aoii emulate --monitor' an emulated one.";

    /// <summary>The lines of the headings, and then those of each node.</summary>
    public static List<string>[] Blocks(
        IEnumerable<NodeView> views,
        DateTimeOffset now,
        int width = TextLayout.Columns
    ) => LaidOut([Headings, .. views.Select(view => Row(view, now))], width);

    /// <summary>Which table each node runs and what is on its way; nothing if no table is known.</summary>
    public static IEnumerable<string> TableLines(IReadOnlyList<NodeView> views)
    {
        if (views.All(view => view is { Table: null, Push: null }))
        {
            return [];
        }

        static NodeRow TableRow(NodeView view) =>
            new(view.Node.Name, [view.TableName ?? Unknown], PushNote(view) is { } note ? [note] : []);
        NodeRow[] rows = [new("Node", ["Table"], ["Pushed"]), .. views.Select(TableRow)];
        return LaidOut(rows, TextLayout.Columns).SelectMany(lines => lines).Prepend("");
    }

    /// <summary>One change. It takes further, indented lines only for a long name or many notes.</summary>
    public static string Line(NodeView view, DateTimeOffset now)
    {
        NodeRow row = Row(view, now);
        List<string> facts = ["never heard"];
        if (
            view.State is not null
            && row.Cells is [_, string state, string age, string battery, string link, string heard]
        )
        {
            facts = [state, .. row.Notes, $"age {age}", $"battery {battery}", $"link {link}"];
            facts.AddRange(view.IsOverdue ? [$"last heard {heard} ago"] : []);
        }

        string time = $"{now.UtcDateTime:yyyy-MM-dd'T'HH:mm:ss'Z'}";
        string start = $"{time} {view.Node.Name}: ";
        return start.TrimEnd().GetCellWidth() <= TextLayout.Columns
            ? string.Join('\n', NodeColumns.Wrap(start, facts, TextLayout.Columns))
            : string.Join('\n', NodeColumns.Wrap($"  {view.Node.Name}: ", facts, TextLayout.Columns).Prepend(time));
    }

    private static List<string>[] LaidOut(NodeRow[] rows, int width)
    {
        var columns = new NodeColumns(rows, width);
        return [.. rows.Select(columns.LinesOf)];
    }

    private static NodeRow Row(NodeView view, DateTimeOffset now)
    {
        if (view.State is not { } state)
        {
            return new NodeRow(view.Node.Name, [$"{view.Node.Id}", Unknown, Unknown, Unknown, Unknown, "never"], []);
        }

        string[] cells =
        [
            $"{view.Node.Id}",
            (view.Estimate == 1 ? "on" : "off") + (view.Node.DeviceClass is { } kind ? $" ({kind})" : ""),
            Span(now - state.SampledAt),
            state.BatteryPercent is { } percent ? $"{percent}% {state.BatteryVolts:0.00} V" : Unknown,
            $"{100 * state.LinkQuality:0}%",
            Span(now - state.HeardAt),
        ];
        string?[] notes = [view.IsOverdue ? "overdue" : null, .. view.Problems, PushNote(view)];
        return new NodeRow(view.Node.Name, cells, [.. notes.OfType<string>()]);
    }

    private static string? PushNote(NodeView view) =>
        view.Push is { State: not PushState.Done } push ? push.Words : null;

    private static string Span(TimeSpan span) =>
        span.TotalSeconds switch
        {
            < 120 => $"{Math.Max(0, (int)span.TotalSeconds)} s",
            < 2 * 3600 => $"{(int)span.TotalMinutes} min",
            < 48 * 3600 => $"{(int)span.TotalHours} h",
            _ => $"{(int)span.TotalDays} d",
        };
}
