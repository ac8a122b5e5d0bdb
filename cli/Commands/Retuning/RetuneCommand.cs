using System.CommandLine;
using System.Text.Json.Nodes;
using AoiiNode.Cli.Support;
using AoiiNode.Common;
using AoiiNode.Core;
using AoiiNode.HostSim.Retuning;
using AoiiNode.Monitoring;
using AoiiNode.Monitoring.Nodes;
using AoiiNode.PolicyTables.Planning;
using AoiiNode.PolicyTables.Solving;
using AoiiNode.PolicyTables.Tables;

namespace AoiiNode.Cli.Commands.Retuning;

/// <summary><c>aoii retune</c>: plans a node a better table from the monitor's log.</summary>
internal sealed class RetuneCommand(Terminal terminal)
{
    private const string Purpose = "Learn a node's site from the monitor's log, and plan it a better table.";

    private readonly Argument<string> _node = new("NAME") { Description = "The node, as 'aoii nodes' lists it." };
    private readonly Option<bool> _push = new("--push") { Description = "Send the new table if it is clearly better." };
    private readonly Option<string?> _save = CommonOptions.File(
        "--save",
        "Write what was learned as a scenario, with two recordings beside it."
    );
    private readonly Option<string?> _output = CommonOptions.File(
        "--out",
        "Write the new table here, whether or not it is better."
    );
    private readonly Option<string?> _table = CommonOptions.File(
        "--table",
        "The table that the node runs. [default: the data folder's copy]"
    );
    private readonly Option<string?> _log = CommonOptions.File(
        "--log",
        "The monitor's log. [default: readings.csv in the data folder]"
    );
    private readonly DataOption _data = new();
    private readonly Option<bool> _json = CommonOptions.Json();

    public static Command Create(Terminal terminal) => new RetuneCommand(terminal).Build();

    private Command Build() =>
        new Command("retune", Purpose) { _node, _push, _save, _output, _table, _log, _data, _json }.Does(Run);

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        LoggedNode node = FindNode(parsed);
        PolicyTable running = parsed.GetValue(_table) is string path ? TableFile.Read(path) : node.RunningTable();
        (string? scenarioPath, string? tablePath) = (parsed.GetValue(_save), parsed.GetValue(_output));
        LearnedScenario? scenario = scenarioPath is null ? null : new LearnedScenario(scenarioPath);
        scenario?.CheckWritable(tablePath);
        OutputFile.CheckWritable(tablePath);

        SolveOptions options = terminal.Solving(cancellation);
        Retune retune = node.Retune(running, options);
        if (retune.Decision == Decision.Wait && (scenarioPath ?? tablePath) is not null)
        {
            throw new BadInputException($"There is nothing to write yet. {retune.Reason}");
        }

        scenario?.Write(retune.Findings!);
        if (tablePath is not null)
        {
            PolicyTable table = retune.Table ?? Retuner.Plan(retune.Findings!, options);
            table = scenarioPath is null ? table : TableProvenance.WithScenarioPath(table, scenarioPath, tablePath);
            OutputFile.WriteBytes(tablePath, table.Data);
        }

        bool pushes = parsed.GetValue(_push) && retune.Table is not null;
        if (pushes)
        {
            node.Push(retune.Table!);
        }

        Print(node, retune, pushes, parsed.GetValue(_json));
    }

    private LoggedNode FindNode(ParseResult parsed)
    {
        DataFolder folder = _data.Folder(parsed);
        NodeRecord record = NodeRegistry.Load(folder).Get(parsed.GetRequiredValue(_node));
        string logPath = parsed.GetValue(_log) ?? folder.LogFile;
        if (parsed.GetValue(_log) is not null)
        {
            // The folder's own log may be yet to come, but one that is named must be there.
            InputFile.Open(logPath, "log").Dispose();
        }

        folder.ProtectState();
        InputFile.Protect(logPath, "log");
        InputFile.Protect(folder.TelemetryFile, "log");
        InputFile.Protect(RetuneJournal.PathIn(folder), "log");
        return LoggedNode.AllIn(folder, logPath).FirstOrDefault(node => node.View.Node.Id == record.Id)
            ?? throw new IOException($"'{record.Name}' has been removed.");
    }

    private void Print(LoggedNode node, Retune retune, bool isPushed, bool asJson)
    {
        if (isPushed && TableQueue.HoldUpIn(node.Folder) is { } holdUp)
        {
            terminal.Warn(holdUp);
        }

        if (retune.Days == 0)
        {
            terminal.Note(
                "Counters come from a node with this release's firmware, once a monitor has "
                    + "replied to it. If the monitor logs to another file, name that with --log."
            );
        }

        if (asJson)
        {
            JsonObject json = RetuneOutput.ToJson(retune);
            json["pushed"] = isPushed;
            terminal.Json(json);
            return;
        }

        terminal.Print(retune);
        terminal.Line(
            isPushed ? $"The table {RetuneOutput.TableName(retune)} is queued. 'aoii nodes' shows its progress."
            : retune.Decision == Decision.Replace ? "The new table is clearly better. Add --push to send it."
            : "The node keeps its table."
        );
    }
}
