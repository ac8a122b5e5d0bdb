using AoiiNode.Common;
using AoiiNode.Core;
using AoiiNode.HostSim.Retuning;
using AoiiNode.Monitoring;
using AoiiNode.Monitoring.Nodes;
using AoiiNode.Monitoring.Replies;
using AoiiNode.Monitoring.Storage;
using AoiiNode.PolicyTables.Solving;

namespace AoiiNode.Cli.Commands.Retuning;

/// <summary>A node as a monitor's data folder knows it: the table that it runs, and its rows in the logs.</summary>
/// <param name="LogPath">The log of readings, which need not be in the folder.</param>
internal sealed record LoggedNode(DataFolder Folder, string LogPath, NodeView View)
{
    public string Name => View.Node.Name;

    public static IEnumerable<LoggedNode> AllIn(DataFolder folder, string logPath) =>
        Station.Peek(folder, DateTimeOffset.UtcNow).Select(view => new LoggedNode(folder, logPath, view));

    /// <summary>The folder's copy of the table that the node runs.</summary>
    public PolicyTable RunningTable() =>
        (View.Table is int checksum ? new TableFolder(Folder).Find(checksum) : null)
        ?? throw new BadInputException(
            $"The data folder has no copy of the table that '{Name}' runs. "
                + "Name that table with 'aoii retune --table FILE', or send the node one with 'aoii push'."
        );

    public Retune Retune(PolicyTable running, SolveOptions options)
    {
        NodeLog log = LogReader.Read(Name, LogPath, Folder.TelemetryFile, options.Cancellation);
        return Retuner.Run(log, running, TimeOfWeek.ZoneOf(running), options);
    }

    public void Push(PolicyTable table) => TableQueue.Add(Folder, View.Node, table);
}
